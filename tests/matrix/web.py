from tests.matrix.rows import EVERYONE, PUBLIC, Row

WRONG = {"password": "not the password", "new_password": "a long new password", "code": "000000"}

ROWS = [
    Row("GET /login/", PUBLIC),
    Row("POST /login/", PUBLIC),
    Row("POST /login/authenticator/", PUBLIC, status=400),
    Row("POST /logout/", PUBLIC, status=302),
    Row("GET /healthz", PUBLIC),
    Row("GET /readyz", PUBLIC),
    Row("GET /metrics", EVERYONE),
    Row("GET /account/", EVERYONE),
    Row("GET /api-docs/", EVERYONE),
    Row("GET /api/v1/schema/", EVERYONE),
    Row("GET /api/v1/me/", EVERYONE),
    Row("PUT /api/v1/me/email/", EVERYONE, {"email": "me@example.com"}),
    Row("POST /api/v1/me/password/", EVERYONE, WRONG, status=400),
    Row("POST /api/v1/me/log-out/", EVERYONE, {}),
    Row("POST /api/v1/me/tokens/", EVERYONE, {"name": "script"}),
    Row("DELETE /api/v1/me/tokens/0/", EVERYONE, status=404),
    Row("POST /api/v1/me/totp/begin/", EVERYONE, WRONG, status=400),
    Row("POST /api/v1/me/totp/confirm/", EVERYONE, WRONG, status=400),
    Row("POST /api/v1/me/totp/end/", EVERYONE, WRONG, status=400),
]
