from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.test import Client

from tests.support import world
from tradeguard.ptlg.models import Clearer, Participant
from tradeguard.web.models import Login


def log_in(username, password):
    client = Client()
    client.post("/login/", {"username": username, "password": password})
    return client


def is_in(client):
    return client.get("/api/v1/me/").status_code == 200


def test_a_login_belongs_to_a_firm_of_its_roles_kind(operations):
    Participant.objects.create(name="HKZZA", clearer=Clearer.objects.create(name="HKCZZA"))
    for role, firm in (("manager", "HKZZA"), ("unit", "HKCZZA"), ("manager", ""), ("operations", "HKZZA")):
        assert "firm" in operations.post("logins/", 400, username="new", role=role, firm=firm)["text"]
    password = operations.post("logins/", username="new", role="unit", firm="HKZZA")["password"]
    assert log_in("new", password).get("/api/v1/me/").json()["firm"] == "HKZZA"
    assert operations.post("logins/", 409, username="NEW", role="unit", firm="HKZZA")["reason"] == "exists"


def test_revoking_ends_sessions_and_tokens_and_restoring_brings_neither_back(market, operations, api, notes):
    session, script = log_in("unit", world.PASSWORD), api("unit")
    assert is_in(session) and is_in(script)

    operations.post("logins/unit/revoke/", reason="Left the firm")
    assert not is_in(script) and not is_in(log_in("unit", world.PASSWORD))
    assert operations.post("logins/unit/tokens/", 409, name="x")["reason"] == "revoked"
    password = operations.post("logins/unit/reset-password/")["password"]

    assert not is_in(session) and not is_in(script)
    assert is_in(log_in("unit", password))
    assert notes("Login unit")[0]["reason"] == "Left the firm"


def test_operations_cannot_revoke_themselves(operations):
    assert operations.post("logins/operations/revoke/", 409)["reason"] == "own_login"


def test_operations_see_a_lockout_and_lift_it(operations):
    for _ in range(5):
        log_in("unit", "wrong")
    assert [row["username"] for row in operations.get("logins/")["results"] if row["locked"]] == ["unit"]
    operations.post("logins/unit/unlock/")
    assert is_in(log_in("unit", world.PASSWORD))


def test_operations_reset_a_lost_authenticator(operations):
    Login.objects.filter(username="unit").update(totp_seed="lost", totp_enabled=True)
    assert not is_in(log_in("unit", world.PASSWORD))
    operations.post("logins/unit/reset-totp/")
    assert is_in(log_in("unit", world.PASSWORD))


def test_operations_make_and_revoke_a_logins_token(operations):
    script = Client(headers={"Authorization": f"Token {operations.post('logins/unit/tokens/', name='bot')['token']}"})
    (token,) = script.get("/api/v1/me/").json()["tokens"]
    assert operations.client.delete(f"/api/v1/exchange/logins/manager/tokens/{token['id']}/").status_code == 404
    assert operations.client.delete(f"/api/v1/exchange/logins/unit/tokens/{token['id']}/").status_code == 204
    assert not is_in(script)


def first_login(*arguments):
    output = StringIO()
    call_command("first_login", *arguments, stdout=output)
    return output.getvalue().split()[3]


def test_the_first_login_is_made_once_and_can_be_recovered(transactional_db):
    assert b"first-login" in Client().get("/login/").content
    password = first_login()
    assert log_in("operations", password).get("/api/v1/me/").json()["role"] == "operations"
    with pytest.raises(CommandError, match="--reset"):
        first_login("--username", "second")
    Login.objects.create(username="sso:ada", role="operations", subject="1")
    for name in ("second", "sso:ada"):
        with pytest.raises(CommandError, match=r"They have: operations\.$"):
            first_login("--reset", "--username", name)
    Login.objects.update(totp_seed="lost", totp_enabled=True)
    assert is_in(log_in("operations", first_login("--reset")))
    assert not is_in(log_in("operations", password))
