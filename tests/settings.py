"""Django's settings for the tests. Each test process gets its own data folder and, if asked, its own PostgreSQL."""

import atexit
import os
import tempfile
from contextlib import ExitStack
from pathlib import Path

from tradeguard import compiled

compiled.activate()
_held = ExitStack()
atexit.register(_held.close)

os.environ["TRADEGUARD_DATA"] = _held.enter_context(tempfile.TemporaryDirectory(prefix="tradeguard-"))
os.environ["PYTHONPATH"] = str(Path(__file__).parent / "support" / "startup")
for _name in ("DATABASE_URL", "REDIS_URL", "TRADEGUARD_URL", "SMTP_HOST"):  # never a developer's real ones
    os.environ.pop(_name, None)
if os.environ.get("TEST_POSTGRESQL"):
    from tests.support.services import postgres

    os.environ["DATABASE_URL"] = _held.enter_context(postgres()).url

from tradeguard.settings import *  # noqa: E402, F403
from tradeguard.settings import DATA_DIR, DATABASES  # noqa: E402

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# Taken away again, so that each test's engine has a journal of its own.
if not os.environ.pop("DATABASE_URL", None):
    # A file, not memory, so that threads see the locking that the product sees.
    DATABASES["default"]["TEST"] = {"NAME": DATA_DIR / "test.sqlite3"}
    DATABASES["default"]["OPTIONS"]["init_command"] = "PRAGMA journal_mode=WAL; PRAGMA synchronous=OFF"
