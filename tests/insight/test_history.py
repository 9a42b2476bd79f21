"""The history folder and Find an order. Most searches run in this process, which spares each a child's start."""

import io
import tarfile
from contextlib import closing
from decimal import Decimal
from pathlib import Path

import duckdb
import openpyxl
import pytest
from msgspec import msgpack

from tests.insight.desk import order, roll, set_limit
from tests.support.world import ACCOUNT, BASE, CLIENTS, DATE, FUTURE
from tradeguard.alerts.models import Alert
from tradeguard.engine.analysis import subjects
from tradeguard.engine.analysis.order_history import answers, archiving, folder, sifting, steps, tables
from tradeguard.engine.analysis.order_history.search import TERMS, Finder
from tradeguard.engine.core.finished import each_packed
from tradeguard.engine.core.orders import DONE
from tradeguard.engine.gateways.fix.records import Route, encode_row
from tradeguard.engine.journal.database import open_journal
from tradeguard.engine.journal.history import History
from tradeguard.engine.journal.records import FORMAT, Body, Record, Row, encode_body, read_body
from tradeguard.engine.journal.recovery import recover
from tradeguard.engine.protocol.limits import LIMITS
from tradeguard.insight import orders, processes

CLEARER, UNIT = {"clearer": "HKCZZA"}, {"participant": "HKZZA"}


class Desk:
    def __init__(self, data):
        self.history, self.folder, self.scratch = History(data), data / "it's [history]", data / "scratch"
        self.folder.mkdir()
        self.scratch.mkdir()
        self.database = tables.connect(self.scratch)

    def archive(self, day=0):
        archiving.archive(self.database, self.scratch, self.history, self.folder, self.history.spans()[day])

    def finder(self, scope):
        return Finder(self.database, self.scratch, self.history, self.folder, scope)

    def find(self, scope=CLEARER, **terms):
        return [answers.listed(each) for each in self.finder(scope).find(terms, "0", "9", 100)]

    def life(self, id, date=DATE, scope=CLEARER, carried=None):
        days = self.finder(scope).life(date, "ZZA1234", id, carried)
        return days and answers.life(days)


@pytest.fixture
def desk(tree, settings):
    desk = Desk(settings.DATA_DIR)
    with desk.history, desk.database:
        yield desk


def send(market, op, user="ZZA1234", **fields):
    return market.call({"op": op, "user": user, **fields}, actor=user)


def unpack_journal(name, data):
    with tarfile.open(Path(__file__).parents[1] / "releases" / "1.0.0-crashed.tar.xz") as stored:
        (data / "journal.sqlite3").write_bytes(stored.extractfile(f"{name}/journal.sqlite3").read())


def kinds(life):
    return [step["kind"] + "!" * step["refused"] for step in life["steps"]]


def limits(life, step):
    found = life["limits"][life["steps"][step]["limits"]]
    return {(each["ptlg"] or each["account"], each["name"]): each["value"] for each in found}


def test_the_folder_and_the_journal_tell_the_same_lives(market, desk):
    set_limit(market, "MAX_SIZE", 10, tradable="HSIF")
    set_limit(market, "MAX_SIZE", 3, tradable="HHIF")
    set_limit(market, "MAX_LOSS", 10**9, ptlg=None, account=CLIENTS)
    order(market, 11, id="a", account=ACCOUNT)
    order(market, 5, id="a", account=ACCOUNT, tif="gtc", info="=1+1")
    set_limit(market, "MAX_SIZE", 7, tradable="HSIF", own=True)
    send(market, "amend", id="a", qty=8)
    order(market, 2, "sell", "ABC1001", id="a")
    order(market, 1, id="day", price="25000")
    order(market, 1, id="é/1", price={"no": [10**30]}, stop=[1])
    order(market, 1, id="it's \\ \0", series="\0", account="HKCABC_MAIN", price="1e999")
    order(market, 1, user="NOBODY")
    quote = {"id": "q", "series": "HSIH7", "bid": {"price": "100", "qty": 1}, "ask": {"price": "200", "qty": 1}}
    send(market, "mass_quote", "ZZM1001", quotes=[quote])
    send(market, "block", id="b", legs=[{"series": "HHIZ6", "side": "buy", "price": "9200", "qty": 100}])
    assert subjects.limits_of(desk.history.present(), BASE, "MAX_SIZE", "HSIF") == {"clearer": 10, "own": 7}
    roll(17)
    roll(18)
    send(market, "cancel", "ZZA1235", id="a", owner="ZZA1234")
    roll(19)
    order(market, 1, id="a")

    def everything():
        searches = [{"order_id": "a"}, {"order_id": "q"}, {"order_id": "é/1"}, {"account": ACCOUNT}]
        searches += [{"series": FUTURE}, {"trading_id": "ZZA1234"}]
        return [desk.find(**terms) for terms in searches], [desk.life(id) for id in ("a", "day", "b")]

    journal = everything()
    for day in range(3):
        desk.archive(day)
    left = folder.unarchived(folder.archived(desk.folder), desk.history.spans())
    assert [span.date for span in left] == ["2026-11-19"]
    assert everything() == journal
    (same_id, quoted, odd, of_account, *_), (life, lapsed, block) = journal
    assert [(each["date"][-2:], each["state"], each["carried"], each["filled"]) for each in same_id] == [
        ("19", "open", False, 0),
        ("18", "cancelled", True, 2),
        ("16", "open", False, 2),
    ]
    assert of_account == same_id[1:]
    assert [each["order_id"] for each in quoted] == ["q.ask", "q.bid"]
    assert [(each["state"], each["price"]) for each in odd] == [("refused", None)]
    assert kinds(life) == ["order!", "order", "amend!", "fill", "carried", "cancel", "cancelled"]
    assert desk.life("a", "2026-11-18") == life and kinds(desk.life("a", "2026-11-19")) == ["order"]
    assert (life["order"]["qty"], life["order"]["price"], life["order"]["state"]) == (5, "26000", "cancelled")
    assert (kinds(lapsed), lapsed["steps"][1]["reason"]) == (["order", "cancelled"], "lapsed")
    assert (block["order"]["series"], block["order"]["state"]) == ("HHIZ6", "filled")
    assert limits(life, 0) == {(BASE, "MAX_SIZE"): 10, (CLIENTS, "MAX_LOSS"): 10**9}
    assert limits(life, 2)[BASE, "MAX_SIZE"] == limits(life, 5)[BASE, "MAX_SIZE"] == 7

    assert "ABC" not in str(life)
    assert limits(desk.life("a", scope=UNIT), 0) == {(BASE, "MAX_SIZE"): 10}
    assert [each["trading_id"] for each in desk.find({"clearer": "HKCABC"}, order_id="a")] == ["ABC1001"]
    makers = CLEARER | {"participants": ["HKZZAMM"]}
    assert {each["trading_id"] for each in desk.find(makers)} == {"ZZM1001"} and not desk.life("a", scope=makers)
    assert not desk.find(CLEARER | {"participants": []})

    file = str(folder.table_file(desk.folder, "orders", DATE)).replace("[", "[[]")
    assert duckdb.execute("SELECT price FROM read_parquet(?) WHERE order_id = 'day'", [file]).fetchall() == [
        (Decimal(25000),)
    ]
    assert duckdb.execute("SELECT value FROM parquet_kv_metadata(?)", [file]).fetchall() == [(b"1",)]


def test_a_venues_reports_leave_each_order_in_its_true_state(market, desk):
    assert market.call({"op": "mode", "matching": "external", "await_venue": True}, actor="test")["ok"]
    for id in ("part", "whole", "stated", "raised", "again"):
        order(market, 2, id=id)
    send(market, "amend", id="raised", qty=5)
    for id, qty in (("part", 1), ("whole", 2), ("raised", 2)):
        send(market, "fill", id=id, qty=qty, price="26000", trade_id=id)
    send(market, "done", id="part")
    send(market, "bust", id="part", trade_id="part")
    send(market, "bust", id="whole", trade_id="whole")
    send(market, "restated", id="stated", open=0)
    send(market, "amended", id="raised", qty=2, refused=True)
    states = {each["order_id"]: each["state"] for each in desk.find()}
    assert states == {"part": "cancelled", "whole": "busted", "stated": "open", "raised": "filled", "again": "open"}

    roll()
    send(market, "done", id="again")
    assert order(market, 3, "sell", id="again")["ok"]
    new, old, _ = desk.find(order_id="again")
    assert [(each["qty"], each["state"], each["carried"]) for each in (new, old)] == [
        (3, "open", False),
        (2, "cancelled", True),
    ]
    assert kinds(desk.life("again", new["date"])) == ["order", "sent_order"]
    assert desk.life("again", old["date"], carried=True) == desk.life("again")
    assert kinds(desk.life("again"))[-2:] == ["carried", "cancelled"]


def test_the_limits_shown_are_all_that_judged_the_step(market, desk):
    def set_up(op, **fields):
        assert market.call({"op": op, **fields}, actor="test")["ok"]

    set_up("group", ptlg="SIDE", clearer="HKCZZA", participant="HKZZA")
    set_up("batch", commands=[{"op": "user", "user": "NEW", "participant": "HKZZA", "ptlg": "SIDE"}])
    set_limit(market, "MAX_BLOCK_SIZE", 1, ptlg="SIDE", tradable="HSIF")
    set_limit(market, "MAX_SIZE", 9, tradable="HSIF")
    legs = [{"series": series, "side": "buy", "price": "9200", "qty": 100} for series in ("HHIZ6", FUTURE)]
    assert not send(market, "block", "NEW", id="b", legs=legs)["ok"]
    block = answers.life(desk.finder(CLEARER).life(DATE, "NEW", "b"))
    assert limits(block, 0) == {(BASE, "MAX_SIZE"): 9, ("SIDE", "MAX_BLOCK_SIZE"): 1}

    moved = {"op": "instrument", "series": FUTURE, "kind": "future", "type": "HHIF", "class": "HHIFUT"}
    set_up("batch", commands=[moved], load="of a roll that has yet to come", more=True)
    order(market, 1, id="p")
    assert limits(desk.life("p"), 0) == {(BASE, "MAX_SIZE"): 9}

    set_limit(market, "MAX_SIZE", 4, tradable="HSIP")
    legs = [{"series": series, "ratio": 1} for series in ("HSI26000L6", "HSI26000X6")]
    made = send(market, "tmc", id="t", legs=legs, side="buy", qty=1, price="1000")
    assert made["ok"], made
    order(market, 1, id="u", series=made["series"], price="1000")
    assert limits(desk.life("t"), 0) == limits(desk.life("u"), 0) == {(BASE, "MAX_SIZE"): 4}

    set_up("account", account="TOP", clearer="HKCZZA")
    set_limit(market, "MAX_LOSS", 10**8, ptlg=None, account="TOP")
    order(market, 5, id="a", account=ACCOUNT)
    set_up("account", account=CLIENTS, clearer="HKCZZA", parent="TOP")
    set_up("risk_functions", enabled=False)
    send(market, "cancel", id="a")
    assert limits(desk.life("a"), 0) == {(BASE, "MAX_SIZE"): 9}
    off = {(None, "RISK_FUNCTIONS"): 0, (BASE, "MAX_SIZE"): 9}
    assert limits(desk.life("a"), 1) == off | {("TOP", "MAX_LOSS"): 10**8}
    assert limits(desk.life("a", scope=UNIT), 1) == off


def test_a_day_that_fails_twice_is_told_and_rests(market, monkeypatch):
    monkeypatch.setenv("TRADEGUARD_HISTORY", ".")
    tries = []
    monkeypatch.setattr(orders, "_child", lambda task, asked: tries.append(asked["span"].date) or {"fault": "?"})
    roll()
    for told in (0, 1, 1):
        orders.archive_days()
        assert Alert.objects.filter(title__contains="history").count() == told
    assert tries == [DATE, DATE]


@pytest.mark.parametrize("name", ["seeded-built-in", "seeded-at-a-venue", "seeded-market"])
def test_the_first_releases_days_end_as_the_engine_has_them(name, tmp_path):
    unpack_journal(name, tmp_path)
    with History(tmp_path, "") as history, tables.connect(tmp_path) as database:
        span = max(history.spans(), key=lambda each: each.last - each.opening)
        span = span._replace(last=span.last - span.closed)  # short of the roll, at which the engine forgets
        tables.load(database, tmp_path, steps.DayReader(history.day(span.date).snapshot, history.rows_of(span)))
        told = database.execute("SELECT trading_id, order_id, filled, state = 'open' FROM orders").fetchall()
        changes = database.execute("SELECT holder, tradable, name, value FROM limits ORDER BY change").fetchall()
    with closing(open_journal(tmp_path, "")) as journal:
        state = recover(journal, span.last).machine.state
    told = {row[:2]: row[2:] for row in told}
    users = state.trading_ids.values()
    kept = {(user.name, each.id): each for user in users for each in user.unpacked.values()}
    kept |= {(user.name, each.id): each for user in users for each, _ in each_packed(state, user)}
    assert len(kept) > 10
    for key, each in kept.items():
        assert told.get(key, (each.filled, True)) == (each.filled, each.state != DONE), key  # or untouched all day
    in_force = {row[:3]: row[3] for row in changes}
    for group in state.groups.values():
        for tradable, owner in [("", group), *group.positions.items()]:
            for limit, spec in LIMITS.items():
                value = in_force.get((group.name, tradable, limit))
                assert owner.settings.get(limit) == (spec.default if value is None else value)


def test_a_page_of_the_journal_has_the_same_orders_as_the_folders(market, desk):
    order(market, 1, id="carried", account=ACCOUNT, tif="gtc")
    roll(17)
    set_limit(market, "MAX_SIZE", 10, tradable="HSIF")
    order(market, 1, id="early")
    assert not order(market, 11, id="again")["ok"] and not order(market, 11, id="a/b")["ok"]
    for number in range(12):
        order(market, 1, user=("ZZA1234", "ABC1001")[number % 2], id=str(number))
    new = {"op": "user", "user": "NEW", "participant": "HKZZA", "account": ACCOUNT}
    assert market.call(new, actor="test")["ok"] and order(market, 1, user="NEW", id="default")["ok"]
    send(market, "cancel", id="carried")
    # The day ends with steps of orders that began earlier, and so are not among the newest.
    send(market, "cancel", id="early")
    assert order(market, 1, id="again")["ok"] and order(market, 1, id="a/b")["ok"]
    roll(18)

    def pages():
        searches = [{}, {"trading_id": "ZZA1234"}, {"account": ACCOUNT}, {"series": FUTURE}]
        found = [desk.finder(CLEARER).find(terms, "2026-11-17", "9", most) for terms in searches for most in (1, 2, 7)]
        return [[answers.listed(each) for each in page] for page in found]

    journal = pages()
    desk.archive(1)
    assert pages() == journal
    assert [each["order_id"] for each in journal[2]] == ["carried", "default", "10", "8", "6", "4", "2"]
    assert [each["order_id"] for each in journal[8]] == ["carried", "default"]


def test_a_search_of_today_reads_no_batch_of_other_firms_or_of_older_orders(market, desk, monkeypatch):
    assert market.call({"op": "user", "user": "NEW", "participant": "HKZZA"}, actor="test")["ok"]
    for user in ("NEW", "ZZA1234", "ABC1001"):
        for number in range(25):
            assert order(market, 1, user=user, id=str(number))["ok"]
    read = []
    monkeypatch.setattr(steps, "read_body", lambda row: read.append(read_body(row)) or read[-1])
    for scope, terms, user in (
        (CLEARER, {"trading_id": "NEW"}, "NEW"),
        (CLEARER, {"series": FUTURE}, "ZZA1234"),
        (CLEARER | {"participants": ["HKZZAMM", "HKZZA"]}, {}, "ZZA1234"),
    ):
        read.clear()
        assert [each["order_id"] for each in desk.finder(scope).find(terms, "0", "9", 1)] == ["24"]
        commands = [record.command for body in read for record in body.records]
        assert {(each["user"], each["id"]) for each in commands if "id" in each} == {(user, "23"), (user, "24")}
    assert len(desk.find(UNIT, series=FUTURE)) == 50


@pytest.mark.parametrize("command", [rb'{ "op" : "limit" }', rb'{"o\u0070":"limit"}', rb'{"op":"\u0075ser"}'])
def test_a_change_of_the_set_up_is_found_in_the_journals_bytes_however_it_was_written(command):
    body = encode_body(Body([Record(0, "test", command, b'{"ok":true}')], []))
    assert steps.may_set_up(Row(1, DATE, FORMAT, body))


def test_an_order_is_found_by_its_series_and_an_account_that_became_its_default_today(market, desk):
    assert market.call({"op": "user", "user": "NEW", "participant": "HKZZA", "account": ACCOUNT}, actor="test")["ok"]
    assert order(market, 1, user="NEW", id="default")["ok"]
    assert [each["order_id"] for each in desk.find(account=ACCOUNT, series=FUTURE)] == ["default"]


@pytest.mark.parametrize("more", [0, sifting.FEW + 1])
@pytest.mark.parametrize(
    ("id", "stored"),
    [
        ("a", rb'{"id" : "a"}'),
        ("a", rb'{"id":"\u0061"}'),
        ("a", rb'{"\u0069d":"a"}'),
        ("a/b", rb'{"id":"a\/b"}'),
        ('a"b', rb'{"id":"a\"b"}'),
        ("名", rb'{"id":"\u540d"}'),
        ("q.bid", rb'{"id":"q"}'),
        ("F1", rb'{"ids":["F0","F1"]}'),
        ("outside\u00a07", rb'{"event":"outside_fill","trade":7}'),
        ("a", msgpack.encode(("fix.routes", "K", encode_row(Route("K", "U", "a", "K", True, "V7"))))),
    ],
)
def test_an_id_is_found_in_the_journals_bytes_however_it_was_written(id, stored, more):
    assert sifting._naming({id, *(f"other{number}" for number in range(more))})(stored)


@pytest.mark.parametrize("name", ["seeded-built-in", "seeded-at-a-venue", "seeded-market"])
def test_the_first_releases_days_are_searched_alike_in_the_journal_and_the_folder(name, tmp_path):
    unpack_journal(name, tmp_path)
    with History(tmp_path, "") as history, tables.connect(tmp_path) as database:
        span = max(history.spans()[:-1], key=lambda each: each.last - each.opening)
        archiving.archive(database, tmp_path, history, tmp_path, span)

        def find(place, scope, terms, most):
            found = Finder(database, tmp_path, history, place, scope).find(terms, span.date, span.date, most, True)
            return [answers.life([each | {"steps": [s | {"limits": []} for s in each["steps"]]}]) for each in found]

        every = find(tmp_path, {}, {}, 5000)
        assert len(every) > 10 and find(None, {}, {}, 5000) == every
        for each in (life["order"] for life in every[:: len(every) // 3]):
            scope = {"clearer": each["clearer"]} if each["clearer"] else {}
            for terms in ({term: each[term]} for term in TERMS if each[term]):
                assert find(None, scope, terms, 6) == find(tmp_path, scope, terms, 6) != []


def test_a_search_leaves_the_next_its_process_and_does_without_one_that_has_ended(market, api, settings):
    def search():
        return len(api("manager").get("/api/v1/history/orders/", {"order_id": "a"}).json()["orders"])

    assert search() == 0
    first = processes._spares[settings.DATA_DIR, "search"]
    order(market, 1, id="a")
    assert search() == 1 and first.returncode is not None
    with processes._spares[settings.DATA_DIR, "search"] as second:
        second.kill()
    assert search() == 1
    with processes._spares.pop((settings.DATA_DIR, "search")) as third:
        assert third.communicate() == (b"", None) and third.returncode == 0  # as when its web process ends


def test_a_day_appears_only_whole_and_verified(market, desk, monkeypatch):
    order(market, 1, id="a")
    roll()
    replace = Path.replace
    for fatal in range(len(tables.SORTED_BY) + 1):
        renames = iter(range(fatal))
        with monkeypatch.context() as patch, pytest.raises(StopIteration):
            patch.setattr(Path, "replace", lambda *paths, left=renames: [next(left), replace(*paths)])
            desk.archive()
        assert not folder.archived(desk.folder)
    with monkeypatch.context() as patch, pytest.raises(archiving.Unverified):
        patch.setattr(tables, "_DERIVE", tables._DERIVE + "DELETE FROM steps WHERE kind = 'cancelled'")
        desk.archive()
    assert not folder.archived(desk.folder)

    def second_run_overtakes(*paths):
        monkeypatch.undo()
        (scratch := desk.scratch / "second").mkdir()
        with tables.connect(scratch) as database:
            archiving.archive(database, scratch, desk.history, desk.folder, desk.history.spans()[0])
        replace(*paths)

    with pytest.MonkeyPatch.context() as monkeypatch:
        monkeypatch.setattr(Path, "replace", second_run_overtakes)
        desk.archive()
    assert len([each for each in desk.folder.rglob("*") if each.is_file()]) == 6
    assert list(folder.archived(desk.folder)) == [DATE] and kinds(desk.life("a")) == ["order", "cancelled"]


def test_the_job_and_the_routes(market, api, settings, monkeypatch):
    order(market, 1, id="=a")
    roll()
    orders.archive_days()
    assert not list(settings.DATA_DIR.rglob("*.parquet"))
    monkeypatch.setenv("TRADEGUARD_HISTORY", "history")
    orders.archive_days()
    assert "No such file or directory" in Alert.objects.get(title__contains=DATE).text
    orders.folder().mkdir()
    orders.archive_days()
    [mark] = folder.archived(orders.folder()).values()

    order(market, 2)
    page = api("unit").get("/api/v1/history/orders/", {"series": FUTURE, "limit": 1, "offset": 1}).json()
    assert ([each["order_id"] for each in page["orders"]], page["more"]) == (["=a"], False)
    file = api("manager").get("/api/v1/history/orders.xlsx", {"order_id": "=a"}).content
    rows = list(openpyxl.load_workbook(io.BytesIO(file))["Steps"].iter_rows(min_row=2))
    assert [(row[1].value, row[1].data_type, row[4].value) for row in rows] == [
        ("=a", "s", "order"),
        ("=a", "s", "cancelled"),
    ]

    folder.table_file(orders.folder(), "keys", DATE).write_bytes(b"damaged")
    assert api("operations").get("/api/v1/history/orders/", {"order_id": "=a"}).status_code == 503
    assert Alert.objects.get(title="Find an order has failed").clearer == ""

    # After a restore, the folder may have the only record of a day that the journal now has differently.
    foreign = mark.rename(mark.with_name("v1-1-2.parquet"))
    orders.archive_days()
    assert Alert.objects.get(text__contains="another journal") and list(mark.parent.iterdir()) == [foreign]


def test_the_venues_id_is_read_from_the_gateways_own_rows():
    named, forgotten = (encode_row(Route("K", "U", "a", "K", True, "V7", forgotten=days)) for days in (0, 1))
    writes = [("fix.routes#2", "K", named), ("fix.routes", "K", forgotten), ("fix.routes", None, None)]
    assert list(steps.venue_ids(writes)) == [("U", "a", "V7")]


def test_duckdb_fetches_nothing_and_keeps_to_one_thread(tmp_path):
    names = ("autoinstall_known_extensions", "autoload_known_extensions", "threads")
    with tables.connect(tmp_path) as database:
        assert [database.execute("SELECT current_setting(?)", [name]).fetchone()[0] for name in names] == [0, 0, 1]
