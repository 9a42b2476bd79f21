"""What happens to a request before and after its view."""

import io
import json
from decimal import Decimal

import pytest
from django.db import OperationalError
from django.test import Client

from tests.support.demo import manage
from tradeguard.limits.serializers import DraftSerializer
from tradeguard.web.bodies import ExactJsonParser, ExactJsonRenderer, validated


def test_no_number_passes_through_a_float():
    body = ExactJsonParser().parse(io.BytesIO(b'{"price": 26000.12345678901234567, "qty": 9007199254740993}'))
    assert body == {"price": "26000.12345678901234567", "qty": 9007199254740993}
    assert ExactJsonRenderer().render([Decimal("0.10"), Decimal("1E+3")]) == b'["0.10","1000"]'


@pytest.mark.parametrize(
    ("body", "status", "text"),
    [
        (b"{", 400, "not JSON"),
        (b"\xff", 400, "not JSON"),
        (b'{"name": NaN}', 400, "NaN"),
        (b'{"name": ' + b"9" * 5000 + b"}", 400, "not JSON"),
        (b"[]", 400, "JSON object"),
        (b'{"name": "a\\u0000"}', 400, "NUL"),
        (b'{"\\ud800": 1}', 400, "surrogate"),
        (b'{"name":' + b"[" * 16 + b"]" * 16 + b"}", 400, "nested more than 16"),
        (b"[" * 250_000, 400, "nested more than 16"),
        (b" " * (8 * 2**20 + 1), 413, "larger than 8 MB"),
    ],
    ids=range(10),
)
def test_a_bad_body_is_refused_in_words(api, body, status, text):
    response = api("unit").post("/api/v1/me/tokens/", body, content_type="application/json")
    assert (response.status_code, response.json()["ok"]) == (status, False)
    assert text in response.json()["text"]


def test_a_program_may_leave_its_headers_at_curls_defaults(api):
    options = {"content_type": "application/x-www-form-urlencoded", "HTTP_ACCEPT": "text/plain"}
    assert "token" in api("unit").post("/api/v1/me/tokens/", b'{"name": "x"}', **options).json()


def test_errors_outside_a_view_are_json_for_the_api_and_pages_for_people(api, logins):
    assert api("unit").get("/api/v1/nothing/").json()["reason"] == "not_found"
    assert "slash" in api("unit").post("/api/v1/me/tokens", {"name": "x"}).json()["text"]
    assert api("unit").get("/api/v1/ptlgs/a%00/").status_code == 400
    browser = Client()
    browser.force_login(logins["unit"], "django.contrib.auth.backends.ModelBackend")
    assert b"no such page" in browser.get("/nothing/").content
    assert b"for your role" in browser.get("/operations/").content
    assert browser.get("/", headers={"Host": "elsewhere.example"}).status_code == 400


@pytest.mark.parametrize(("error", "status"), [(OperationalError, 503), (ZeroDivisionError, 500)])
def test_a_failure_says_what_kind_it_is_and_no_more(api, monkeypatch, error, status):
    def fail(*_, **__):
        raise error("private detail")

    script, browser = api("unit"), Client(raise_request_exception=False)
    script.raise_request_exception = False
    monkeypatch.setattr("django.db.backends.utils.CursorWrapper.execute", fail)
    answer, page = script.get("/api/v1/me/"), browser.get("/login/")
    monkeypatch.undo()
    assert (answer.status_code, answer.json()["ok"], page.status_code) == (status, False, status)
    assert b"<h1>" in page.content
    assert b"private detail" not in answer.content + page.content


def test_a_runaway_script_is_slowed_but_not_its_owners_console(api, logins, settings):
    settings.REQUESTS_A_MINUTE = 2
    responses = [api("unit").get("/api/v1/me/") for _ in range(3)]
    assert [response.status_code for response in responses] == [200, 200, 429]
    assert int(responses[-1]["Retry-After"]) > 0
    browser = Client()
    browser.force_login(logins["unit"], "django.contrib.auth.backends.ModelBackend")
    assert browser.get("/api/v1/me/").status_code == 200


def test_pages_allow_no_inline_script_and_answers_are_not_cached(api):
    policy = Client().get("/login/")["Content-Security-Policy"]
    assert "default-src 'self'" in policy and "frame-ancestors 'none'" in policy and "unsafe" not in policy
    assert api("unit").get("/api/v1/me/")["Cache-Control"] == "no-store"


def test_an_https_installation_passes_djangos_deployment_checks(tmp_path):
    env = {"TRADEGUARD_URL": "https://risk.example.com", "TRADEGUARD_DATA": str(tmp_path)}
    done = manage("check", "--deploy", "--fail-level", "WARNING", env=env)
    assert done.returncode == 0, done.stderr


def test_a_body_has_at_most_250_000_values(api):
    def post(values):
        body = b'{"changes":[' + b"0," * (values - 2) + b"0]}"
        return api("manager").post("/api/v1/changes/", body, content_type="application/json")

    assert post(250_000).json()["fields"] == {"changes": ["Changes may have at most 20,000 entries."]}
    assert (post(250_001).status_code, post(250_001).json()["text"]) == (413, "The body has more than 250,000 values.")


def test_the_longest_list_is_taken_and_a_faulty_one_is_read_only_to_its_hundredth_fault(api):
    edit = {"kind": "limit", "ptlg": "G", "name": "MAX_SIZE", "tradable": "T", "value": 1, "effective": "intraday"}
    body = ExactJsonParser().parse(io.BytesIO(json.dumps({"changes": [edit] * 20_000, "versions": {"G": 1}}).encode()))
    draft = validated(DraftSerializer(data=body))
    assert (len(draft.edits), draft.versions) == (20_000, {"G": 1})

    body = {"changes": [edit, *[{}] * 19_999], "versions": dict.fromkeys(range(50_000), "x")}
    faults = api("manager").post("/api/v1/changes/", body).json()["fields"]
    assert (list(faults["changes"]), len(faults["versions"])) == ([str(index) for index in range(1, 101)], 100)


@pytest.mark.parametrize(("size", "statuses"), [(2**20, (200, 404)), (2**20 + 1, (400, 413))])
def test_a_form_has_at_most_a_megabyte(api, size, statuses):
    form = {"data": b"ptlg=NONE&x=".ljust(size, b"x"), "content_type": "application/x-www-form-urlencoded"}
    login, button = Client().post("/login/", **form), api("manager").post("/api/v1/ptlgs/NONE/stop/", **form)
    assert (login.status_code, button.status_code) == statuses


def test_an_answered_request_lets_go_of_its_body(api):
    response = api("manager").post("/api/v1/imports/?effective=intraday", b"x" * 999, content_type="text/csv")
    assert "no limits" in response.json()["text"]
    assert response.renderer_context["request"].data == {}
