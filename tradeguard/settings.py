"""Django's settings, all read from the environment. docs/production.md lists the variables."""

import os
from pathlib import Path
from typing import Any

from tradeguard.environment import data_folder
from tradeguard.web.keys import stored_key
from tradeguard.web.security_settings import *  # noqa: F403

PACKAGE_DIR = Path(__file__).resolve().parent
DATA_DIR = data_folder()
DATABASE_URL = os.environ.get("DATABASE_URL", "")
REDIS_URL = os.environ.get("REDIS_URL", "")
# The demo's market is open at any hour, and its day is never cut short.
DEMO = os.environ.get("TRADEGUARD_DEMO") == "1"

DEBUG = False
SECRET_KEY = os.environ.get("TRADEGUARD_SECRET_KEY") or stored_key(DATA_DIR / "django.key")

APPS = ["web", "ptlg", "limits", "alerts", "reports", "exchange", "trading", "insight", "credit"]
INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "rest_framework",
    "drf_spectacular",
    "axes",
    *(f"tradeguard.{app}" for app in APPS),
    "tradeguard.backup",
]
ROOT_URLCONF = "tradeguard.urls"
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [PACKAGE_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {"context_processors": ["django.template.context_processors.request"]},
    }
]
STATIC_URL = "/static/"
STATICFILES_DIRS = [PACKAGE_DIR / "static"]

DATABASES: dict[str, Any]
if DATABASE_URL:
    from tradeguard.web.postgres import database_settings

    DATABASES = {"default": database_settings(DATABASE_URL)}
else:
    DATABASES = {
        "default": {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": DATA_DIR / "console.sqlite3",
            "OPTIONS": {
                "transaction_mode": "IMMEDIATE",
                "timeout": 30,
                "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
            },
        }
    }

CELERY_BROKER_URL = REDIS_URL
CELERY_TASK_IGNORE_RESULT = True
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_TRANSPORT_OPTIONS = {
    "socket_connect_timeout": 2,
    "socket_timeout": 3,
    "health_check_interval": 5,  # a worker that waits for jobs gives up on a silent connection after this
    "master_name": os.environ.get("REDIS_SENTINEL_MASTER", "mymaster"),
}
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_HIJACK_ROOT_LOGGER = False

EMAIL_HOST = os.environ.get("SMTP_HOST", "")
EMAIL_PORT = int(os.environ.get("SMTP_PORT", "25"))
EMAIL_HOST_USER = os.environ.get("SMTP_USER", "")
EMAIL_HOST_PASSWORD = os.environ.get("SMTP_PASSWORD", "")
EMAIL_USE_TLS = os.environ.get("SMTP_STARTTLS") == "1"
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = os.environ.get("SMTP_FROM", "tradeguard@localhost")

TIME_ZONE = "Asia/Hong_Kong"
USE_TZ = True
USE_I18N = False

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"json": {"()": "tradeguard.logs.JsonFormatter"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "json"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {"tradeguard": {"level": "INFO"}, "django": {"handlers": [], "level": "WARNING"}},
}
