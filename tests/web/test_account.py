import pyotp
from django.test import Client

from tests.support import world
from tradeguard.web.models import ApiToken

NEW = "a much better passphrase"


def session(password=world.PASSWORD, **options):
    client = Client(**options)
    token = {"csrfmiddlewaretoken": client.get("/login/").cookies["csrftoken"].value}
    client.post("/login/", {"username": "unit", "password": password, **token})
    return client


def change(client, password, new_password):
    return client.post("/api/v1/me/password/", {"password": password, "new_password": new_password}, "application/json")


def test_a_new_password_ends_the_other_sessions(logins):
    here, elsewhere = session(), session()
    assert change(here, "wrong", NEW).json()["reason"] == "wrong_password"
    assert "12 characters" in change(here, world.PASSWORD, "short").json()["text"]
    assert change(here, world.PASSWORD, NEW).status_code == 200
    assert [client.get("/api/v1/me/").status_code for client in (here, elsewhere, session(NEW))] == [200, 401, 200]


def test_an_open_console_is_no_way_to_guess_its_password(logins):
    here = session()
    assert [change(here, f"guess {n}", NEW).status_code for n in range(11)] == [400] * 10 + [429]


def test_a_token_is_stored_hashed_and_only_its_owner_revokes_it(api):
    secret = api("unit").post("/api/v1/me/tokens/", {"name": "bot"}).json()["token"]
    script = Client(headers={"Authorization": f"Token {secret}"})
    token = script.get("/api/v1/me/").json()["tokens"][-1]
    assert secret not in str(list(ApiToken.objects.values()))
    assert api("manager").delete(f"/api/v1/me/tokens/{token['id']}/").status_code == 404
    assert api("unit").delete(f"/api/v1/me/tokens/{token['id']}/").status_code == 204
    assert script.get("/api/v1/me/").status_code == 401


def test_a_session_changes_nothing_without_its_csrf_token_or_from_another_origin(logins):
    browser = session(enforce_csrf_checks=True)
    token = {"X-CSRFToken": browser.cookies["csrftoken"].value}

    def post(headers):
        return browser.post("/api/v1/me/tokens/", {"name": "x"}, "application/json", headers=headers).status_code

    assert [post({}), post(token | {"Origin": "https://elsewhere.example"}), post(token)] == [403, 403, 200]
    assert b"This form has expired" in browser.post("/logout/").content


def test_switching_codes_on_ends_the_sessions_that_a_password_alone_began(logins):
    here, elsewhere = session(), session()
    secret = here.post("/api/v1/me/totp/begin/", {"password": world.PASSWORD}, "application/json").json()["secret"]
    assert elsewhere.get("/api/v1/me/").status_code == 200
    assert here.post("/api/v1/me/totp/confirm/", {"code": pyotp.TOTP(secret).now()}, "application/json").json()["totp"]
    assert [client.get("/api/v1/me/").status_code for client in (here, elsewhere)] == [200, 401]
