"""`tradeguard what-if`, as a firm first meets it."""

import base64
import gzip
import json
import re
from itertools import islice

import pytest
from playwright.sync_api import expect

from tests.support.axe import assert_accessible
from tests.support.demo import ROOT, manage
from tradeguard.engine.analysis.flow.generator import Flow

ORDERS = (ROOT / "examples" / "orders.csv").read_bytes()
LIMITS = (ROOT / "examples" / "limits.csv").read_bytes()
VERDICT = "1 of 2 groups would have been blocked, and 43 of 141 orders refused."


def lines(count=300, timed=True):
    flow = Flow(groups=2)
    commands = [*flow.set_up, *islice(flow.trading(), count)]
    return "".join(
        json.dumps({key: value for key, value in each.items() if timed or key != "at"}) + "\n" for each in commands
    )


def suggested_limits(report):
    return base64.b64decode(re.search(r"data:text/csv;base64,([^\"]+)", report)[1])


def test_the_example_gives_a_report_that_stands_alone_and_is_accessible(tmp_path, browser):
    done = manage("what-if", ROOT / "examples/orders.csv", "--limits", ROOT / "examples/limits.csv", cwd=tmp_path)
    assert done.stdout.splitlines()[:2] == [
        VERDICT,
        "  ALGO: blocked at 14:31:54. Net futures long was 8,162,000 against 8,000,000.",
    ], done.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["what-if.html"]
    page, asked = browser.new_page(viewport={"width": 375, "height": 800}), []
    page.on("request", lambda request: asked.append(request.url))
    page.goto((tmp_path / "what-if.html").as_uri())
    expect(page.get_by_role("heading", level=1)).to_have_text(VERDICT)
    expect(page.get_by_role("img", name="Net futures long: peak 8,162,000, limit 8,000,000")).to_be_visible()
    expect(page.locator(".formula")).to_contain_text(re.compile("5,366,000−.*3,794,000\\+.*6,590,000.*=.*8,162,000"))
    assert page.evaluate("document.documentElement.scrollWidth") == 375
    for scheme in ("light", "dark"):
        page.emulate_media(color_scheme=scheme)
        assert_accessible(page)
    with page.expect_download() as download:
        page.get_by_role("link", name="Save the suggested limits").click()
    assert "ALGO,NET_FUTURES,40000000" in download.value.path().read_text()
    assert asked == [page.url]


@pytest.mark.parametrize(
    "flow", [ORDERS, gzip.compress(ORDERS), lines(), gzip.compress(lines().encode())], ids=range(4)
)
def test_the_suggested_limits_let_the_same_flow_through(what_if, flow):
    status, printed, report = what_if(flow)
    assert (status, printed[:21]) == (0, "No limits were tried.")
    assert what_if(flow, suggested_limits(report))[1].startswith("Nothing would have been blocked, and none of")


def test_a_named_group_overrules_the_star_and_a_stranger_is_pointed_out(what_if):
    _, printed, _ = what_if(lines(), "hkczza_hkzza_algo,ORDER_RATE,No limit\n*,ORDER_RATE,5\nGONE,ORDER_RATE,1")
    assert "HKCZZA_HKZZA_BASE: blocked" in printed and "ALGO: blocked" not in printed
    assert "The limits name the group GONE" in printed


def test_an_account_s_rows_are_never_passed_off_as_tried(what_if):
    row = "HKCZZA_A1,MAX_LOSS,5"
    for limits, wanted in ((row, 1), (f"{row}\n*,ORDER_RATE,5", 0)):
        status, printed, _ = what_if(lines(), limits)
        assert status == wanted and "The rows of HKCZZA_A1 are not tried" in printed


def test_each_day_of_a_firms_file_starts_unblocked(what_if):
    rows = [f"2026-12-0{day} {time},X,Buy,10" for day, time in ((1, "09:15"), (1, "23:00"), (2, "02:00"), (2, "09:15"))]
    _, printed, _ = what_if("\n".join(["Time,Symbol,Side,Qty", *rows]), "*,TOTAL_BUY,15,N,X")
    assert "1 of 4 orders refused" in printed and "blocked at 2026-12-01 23:00:00" in printed


def test_lines_that_are_no_commands_and_missing_times_are_said(what_if):
    status, printed, _ = what_if(lines(timed=False) + '{"op": "nonsense"}\n{"op":"cancel","user":"NOBODY","id":"1"}\n')
    assert status == 0
    assert "1 line could not be read. The first is line 321" in printed
    assert "There is no trading ID NOBODY" in printed and "The flow has no times" in printed


def test_a_firms_text_stays_text(what_if):
    _, _, report = what_if("Time,Desk,Symbol,Side,Qty\n9:15,=<b>x,<script>,Buy,9", "*,MAX_SIZE,1,N,*")
    assert "&lt;SCRIPT&gt;" in report and "<SCRIPT" not in report and "<B>" not in report
    assert suggested_limits(report).startswith(b"'=<B>X")


@pytest.mark.parametrize(
    ("flow", "limits", "message"),
    [
        (
            ORDERS,
            "ALGO,ORDER_RAT,5",
            "line 1: “ORDER_RAT” is not a limit. The nearest is ORDER_RATE",
        ),
        (ORDERS, "ALGOS,ORDER_RATE,5", "The limits name the group ALGOS, but the flow has only"),
        (ORDERS, "ALGO,MAX_SIZE,5,N,HSI", "The limits name the tradable HSI"),
        ("", None, "No row names the columns"),
        (b"%PDF-1.7", None, "not a text file"),
        (gzip.compress(ORDERS)[:-40], None, "damaged"),
        ('{"op": "tick"}', None, "sets up no group"),
        (lines(0), None, "has no orders"),
    ],
    ids=range(8),
)
def test_bad_input_is_named_and_writes_no_report(what_if, flow, limits, message):
    status, printed, report = what_if(flow, limits)
    assert (status, report) == (1, None)
    assert message in printed


def test_the_report_never_overwrites_the_flow(what_if, tmp_path):
    assert "would overwrite" in what_if(ORDERS, None, "-o", str(tmp_path / "flow"))[1]
    assert (tmp_path / "flow").read_bytes() == ORDERS


def test_quotes_that_would_have_been_pulled_are_reported(what_if):
    flow = """\
{"op": "instrument", "series": "F", "kind": "future", "type": "T", "class": "C", "long_umr": 1, "short_umr": 1}
{"op": "group", "ptlg": "G", "clearer": "C", "participant": "P", "base": true}
{"op": "user", "user": "U", "participant": "P"}
{"op": "quote", "user": "U", "id": "q", "series": "F", "bid": {"price": 9, "qty": 9}}
{"op": "order", "user": "U", "id": "o", "series": "F", "side": "sell", "price": 9, "qty": 5}
"""
    _, printed, report = what_if(flow, "G,QUOTE_FILLS,5")
    assert "but quotes would have been pulled" in printed and "Quote fills in C reached 5" in report
    assert "2 orders refused" in what_if(flow, "G,LISTED_ONLY,1\nG,MAX_SIZE,0,Y,T")[1]
    assert "none of 2 orders refused" in what_if(flow, "G,LISTED_ONLY,1\nG,MAX_SIZE,9,N,T")[1]
