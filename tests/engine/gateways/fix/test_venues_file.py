import datetime
import re

import pytest

from tests.support.demo import ROOT
from tradeguard.engine import main
from tradeguard.engine.gateways.fix import venues_file
from tradeguard.engine.gateways.fix.outbound import KEYS


def entry(name="A", port=1):
    return f'[[venue]]\nname = "{name}"\naddress = "127.0.0.1:{port}"\nsender = "FIRM"\ntarget = "VENUE"\n'


@pytest.fixture
def read(tmp_path):
    def read(text):
        (file := tmp_path / "venues.toml").write_bytes(text.encode() if isinstance(text, str) else text)
        return venues_file.read(file, KEYS)

    return read


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("", "line 1: there is no session"),
        (entry() + "rate = fast", "line 6: `rate` is not valid TOML"),
        (entry() + "# rate = 1\nrate = true", "line 7: `rate` must be a whole number from 1 to 10,000"),
        (entry() + "tradable = []", "line 6: `tradable` is not a key here. Is it `tradables`?"),
        (entry() + "send = true", 'line 6: `send` must be "committed" or "early"'),
        (entry() + 'send = "early"\nreset = "logon"', 'line 6: `send` can\'t be "early" with `reset` at each logon'),
        (entry() + "[venues]", "line 6: `venues` can't stand here"),
        (entry() + '[[venue]]\nname = "B"', "line 6: `address` is missing"),
        (entry(port=65_536), "line 3: `address` must be HOST:PORT"),
        (entry(r"A\u0001"), "line 2: `name` must be printable"),
        (entry() + entry(port=2), "line 7: `name` is A twice"),
        (entry() + entry("B"), "line 8: `address` is that of A"),
        (entry() + entry("B", 2), "line 6: `tradables` is needed, since A takes the rest"),
        (entry() + 'tradables = ["X"]\n' + entry("B", 2) + 'tradables = [\n"Y",\n"X"]', "line 14: `tradables` has X"),
        (entry() + 'password_file = "missing"', "line 6: `password_file` can't be read"),
        (entry() + 'ca = "venues.toml"', "line 6: `ca` names"),
        (entry() + 'reset = "17:00 Mars/Olympus"', "line 6: `reset` names the time zone"),
        (entry() + "pass_tags = [38]", "line 6: `pass_tags` has 38, which TradeGuard writes itself"),
        (entry() + "pass_tags = [152]", "line 6: `pass_tags` has 152, which would change an order"),
        (entry() + "pass_tags = [48]", "line 6: `pass_tags` has 48, with which a client could name another series"),
        (entry() + "pass_tags = [205]", "line 6: `pass_tags` has 205, with which a client could name another series"),
        (entry() + "pass_tags = [448]", "line 6: `pass_tags` has 448, which belongs in the repeating group 453"),
        (entry() + '[venue.set_tags]\n207 = "X"\n1 = "a\\u0001b"', "line 8: `set_tags` has a value for 1 that"),
        *(
            (entry() + f'[venue.set_tags]\n207 = "X"\n{tag} = "1"', f"line 8: `set_tags` has {tag}, which TradeGuard")
            for tag in (1, 58, 77, 111, 1138, 2362)
        ),
        (entry() + 'set_tags = { 200 = "203112" }', "line 6: `set_tags` has 200, which could name another series"),
        (entry() + 'version = "4.2"\nset_tags = { 109 = "X" }', "line 7: `set_tags` has 109, which TradeGuard writes"),
        (entry() + 'version = "4.2"\nsymbols.F = { 439 = "X" }', "line 7: `symbols` has 439, which TradeGuard writes"),
        (entry() + "symbols.F = { 111 = 1 }", "line 6: `symbols` has 111, which TradeGuard writes"),
        (entry() + "cancel_tags = [1028]", "line 6: `cancel_tags` has 1028, which is in neither"),
        (entry() + '[venue.symbols]\nX = "S"\nY = "S"', "line 8: `symbols` gives Y the same symbol as X"),
        (entry().encode() + b"# caf\xe9", "line 6: this is not UTF-8"),
    ],
    ids=lambda value: value[:40] if isinstance(value, str) and value.startswith("line") else "",
)
def test_a_fault_is_named_by_line_and_key(read, text, why):
    with pytest.raises(venues_file.BadFile, match=re.escape(f"venues.toml, {why}")):
        read(text)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows_reads_the_same(read, encoding):
    assert read(entry("經紀").replace("\n", "\r\n").encode(encoding)) == read(entry("經紀"))


def test_the_limits_of_a_file(read):
    sessions = [entry(f"V{port}", port) + "tradables = []\n" for port in range(1, 66)]
    assert len(read("".join(sessions[:64]).ljust(1 << 20, "#"))) == 64
    for text, why in (("".join(sessions), "more than the 64"), (entry().ljust((1 << 20) + 1), "larger than 1 MiB")):
        with pytest.raises(venues_file.BadFile, match=why):
            read(text)


def test_the_manuals_files_are_read(read, tmp_path):
    (tmp_path / "broker-a.password").write_text("secret\n")
    first, *more = re.findall(r"```toml\n(.*?)```", (ROOT / "docs/venues.md").read_text(), re.DOTALL)
    assert read(first)[0].password == "secret"
    assert all(read(text if text.startswith("[[") else entry() + text) for text in more)


def test_a_reset_time_follows_its_zone_through_a_change_of_the_clocks(read):
    [weekly], [daily] = (read(f'{entry()}reset = "{day}17:00 America/Chicago"') for day in ("Fri ", ""))
    monday = datetime.datetime(2031, 3, 10, 12, tzinfo=datetime.UTC)  # the clocks went forward on the Sunday
    last = [
        datetime.datetime.fromtimestamp(each.reset.last(monday.timestamp()), datetime.UTC) for each in (weekly, daily)
    ]
    assert [(at.day, at.hour) for at in last] == [(7, 23), (9, 22)]


@pytest.mark.parametrize(
    ("flags", "why"),
    [("--venues missing.toml", "missing.toml can't be read"), ("--venues x --venue-tls", "takes the place of --venue")],
)
def test_the_engine_does_not_start_without_its_file(flags, why, capsys, tmp_path):
    with pytest.raises(SystemExit):
        main.main(["--data", str(tmp_path), *flags.split()])
    assert why in capsys.readouterr().err.splitlines()[-1]
