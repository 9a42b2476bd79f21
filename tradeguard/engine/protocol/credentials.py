"""API tokens and trading secrets. Both are long and random, so a plain SHA-256 is enough to store them."""

import hashlib
import secrets


def new_secret() -> str:
    return secrets.token_hex(20)


def secret_hash(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
