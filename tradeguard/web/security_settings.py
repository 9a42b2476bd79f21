"""The settings that decide who gets in, and what a browser may do."""

import os
from datetime import timedelta
from ipaddress import ip_network
from typing import Any
from urllib.parse import urlsplit

# The address that users type. An https one turns on everything that needs TLS.
PUBLIC_URL = os.environ.get("TRADEGUARD_URL", "").rstrip("/")
HTTPS = PUBLIC_URL.startswith("https:")
ALLOWED_HOSTS = ["127.0.0.1", "localhost", *filter(None, [urlsplit(PUBLIC_URL).hostname])]
CSRF_TRUSTED_ORIGINS = [PUBLIC_URL] if PUBLIC_URL else []
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = HTTPS
SECURE_REDIRECT_EXEMPT = ["^healthz$", "^readyz$"]
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if HTTPS else None
SECURE_HSTS_SECONDS = 31_536_000 if HTTPS else 0
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = HTTPS
# Those whose X-Forwarded-For is believed.
PROXIES = [
    ip_network(each, strict=False)
    for each in ("127.0.0.0/8", "::1", *os.environ.get("TRADEGUARD_PROXIES", "").replace(",", " ").split())
]

AUTH_USER_MODEL = "web.Login"
LOGIN_URL = "/login/"
LOGIN_REDIRECT_URL = "/"
LOGOUT_REDIRECT_URL = "/login/"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
_VALIDATORS = "django.contrib.auth.password_validation"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"{_VALIDATORS}.MinimumLengthValidator", "OPTIONS": {"min_length": 12}},
    {"NAME": f"{_VALIDATORS}.UserAttributeSimilarityValidator"},
    {"NAME": f"{_VALIDATORS}.CommonPasswordValidator"},
    {"NAME": f"{_VALIDATORS}.NumericPasswordValidator"},
]

# Single sign-on is off without an issuer.
OIDC_ISSUER = os.environ.get("TRADEGUARD_OIDC_ISSUER", "")
OIDC_CLIENT_ID = os.environ.get("TRADEGUARD_OIDC_CLIENT_ID", "")
OIDC_CLIENT_SECRET = os.environ.get("TRADEGUARD_OIDC_CLIENT_SECRET", "")
OIDC_SCOPES = os.environ.get("TRADEGUARD_OIDC_SCOPES", "openid profile email")
OIDC_GROUPS_CLAIM = os.environ.get("TRADEGUARD_OIDC_GROUPS_CLAIM", "groups")

# By name and address together: a stranger's guesses must not keep a firm from its Kill Switch.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_CLIENT_IP_CALLABLE = "tradeguard.web.rates.client_address"
AXES_LOCKOUT_CALLABLE = "tradeguard.web.logging_in.locked_out"
AXES_SENSITIVE_PARAMETERS = ["code"]
AXES_DISABLE_ACCESS_LOG = True  # the audit trail has it
AXES_VERBOSE = False

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "csp.middleware.CSPMiddleware",
    "tradeguard.web.middleware.PlainErrors",
    "tradeguard.web.session_cookie.Sessions",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
]

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "img-src": ["'self'", "data:"],
        "media-src": ["'self'", "blob:"],
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}

# The stated limits. Rates are counted in each web process.
BODY_MAX_BYTES = 32 * 1024 * 1024
DATA_UPLOAD_MAX_MEMORY_SIZE = 1024 * 1024  # of a form, without its files: decoding takes many times its size
JSON_MAX_BYTES = 8 * 1024 * 1024
JSON_MAX_DEPTH = 16
REQUESTS_A_MINUTE = 6000
LOGINS_A_MINUTE = 120
PASSWORD_CHECKS_A_MINUTE = 10
WRITES_AT_ONCE = 4
FEEDS_A_SESSION = 256

REST_FRAMEWORK: dict[str, Any] = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "tradeguard.web.tokens.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["tradeguard.web.roles.IsPermitted"],
    "DEFAULT_THROTTLE_CLASSES": ["tradeguard.web.rates.RequestRate"],
    "DEFAULT_PARSER_CLASSES": ["tradeguard.web.bodies.ExactJsonParser"],
    "DEFAULT_RENDERER_CLASSES": ["tradeguard.web.bodies.ExactJsonRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "tradeguard.web.bodies.AnyMediaType",
    "DEFAULT_METADATA_CLASS": None,
    "DEFAULT_SCHEMA_CLASS": "tradeguard.web.schema.Schema",
    "EXCEPTION_HANDLER": "tradeguard.web.errors.handle",
    "URL_FORMAT_OVERRIDE": None,
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}

SPECTACULAR_SETTINGS = {
    "TITLE": "TradeGuard",
    "VERSION": "1",
    "DESCRIPTION": "Send `Authorization: Token …` with a token from your account page. Money and prices are strings. "
    "Every error is a `Refusal`. Another firm's things are 404, and a missing right is 403.",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    "POSTPROCESSING_HOOKS": ["tradeguard.web.schema.complete"],
}
