"""A firm's own file of orders, dropped on the console."""

import gzip
from io import BytesIO

import pytest

from tradeguard.insight import replays
from tradeguard.insight.models import Replay
from tradeguard.sheets.table import MAX_BYTES, MAX_ROWS

ROUTE = "/api/v1/what-if/blotters/"
ORDERS = b"Time,Client,Symbol,Side,Qty,Status\n01/02/2026 09:20,Dah,HSIZ6,B,9,Filled\n01/02/2026 09:21,Dah,X,B,1,Failed"


def finished(client, started):
    assert started.status_code == 202, started.json()
    replays.play_waiting()
    return client.get(f"{ROUTE}{started.json()['id']}/").json()


def test_a_file_is_tried_for_its_owner_alone_and_is_not_kept(market, api):
    client = api("manager")
    files = {"orders": BytesIO(ORDERS), "limits": BytesIO(b"DAH,MAX_SIZE,5,N,HSIF")}

    run = finished(client, client.post(f"{ROUTE}?name=mine.csv&options=--dates+dmy", files, format="multipart"))

    assert run["read"]["series"] == {"HSIZ6": {"kind": "future", "bought": 9, "sold": 0}}
    assert run["read"]["left_out"] == [{"reason": "Orders that the broker refused", "count": 1, "lines": [3]}]
    assert run["groups"] == [{"ptlg": "DAH", "refused": 1, "breaches": []}]
    assert Replay.objects.get().upload is None
    report = client.get(f"{ROUTE}{run['id']}/report/")
    assert report["Content-Disposition"].startswith("attachment") and b"mine.csv" in report.content
    assert client.get("/api/v1/what-if/").json()["runs"] == []
    assert api("approver").get(ROUTE).json() == []


@pytest.mark.parametrize(
    ("body", "options", "fault"),
    [
        (ORDERS, "", "Line 2, column “Time”: “01/02/2026” could be"),
        (ORDERS, "-o+report.html", "-o is none of --column"),
        (ORDERS, "--zone+Mars", "The options can't be read: argument --zone"),
        (b'{"op": "group"}', "", "No row names the columns"),
        (gzip.compress(b"0" * (MAX_BYTES + 1)), "", "The file is larger than 16 MB"),
        (b"1\n" * (MAX_ROWS + 1), "", "The file has more than 200,000 rows"),
    ],
    ids=["dates", "another option", "a bad zone", "commands", "unpacked", "rows"],
)
def test_a_fault_is_named_with_no_path_of_the_server(market, api, body, options, fault):
    client = api("manager")
    query = f"?options={options}" if options else ""
    run = finished(client, client.post(ROUTE + query, body, content_type="text/csv"))
    assert run["state"] == "failed" and run["fault"].startswith(fault)
    assert client.get(f"{ROUTE}{run['id']}/report/").status_code == 404


def test_what_is_empty_too_large_or_misnamed_starts_nothing(market, api):
    client = api("manager")
    forms = [{"orders": b""}, {"file": ORDERS}, {"orders": ORDERS, "limits": b""}, {"orders": b"0" * (MAX_BYTES + 1)}]
    replies = [
        client.post(ROUTE, {name: BytesIO(data) for name, data in form.items()}, format="multipart") for form in forms
    ]
    assert [reply.status_code for reply in replies] == [400, 400, 400, 413]
    assert not Replay.objects.exists()
