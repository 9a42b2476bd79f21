"""Python runs this first in each process that a test starts."""

import os
import select
import sys
import time


class QuickPasswords:
    """A million rounds for each of a demo's logins would be most of a browser test's time."""

    @staticmethod
    def find_spec(name, *_):
        if name == "tradeguard.web.models":  # by then Django is there, and no password has been hashed
            from django.contrib.auth.hashers import PBKDF2PasswordHasher

            PBKDF2PasswordHasher.iterations = 1000


sys.meta_path.insert(0, QuickPasswords)

# libfaketime 0.9.10 fails `time.sleep` with EINVAL when it is told to leave the monotonic clock alone.
if "FAKETIME_DONT_FAKE_MONOTONIC" in os.environ:
    time.sleep = lambda seconds: select.select([], [], [], seconds)
