import codecs
import fcntl
import gzip
import json
import os
import pty
import struct
import subprocess
import sys
import termios
from contextlib import suppress

import pytest

from tests.support.demo import ROOT, plain_environment
from tradeguard.engine.analysis.flow import lines, replay
from tradeguard.engine.protocol.codec import MAX_DEPTH, MAX_LINE

SERIES = {"series": "恒指Z6", "kind": "future", "type": "HSIF", "class": "HSIFUT", "long_umr": 1, "short_umr": 1}
ORDER = {"op": "order", "user": "ZZA1234", "series": "恒指Z6", "price": "26000"}
COMMANDS = [
    {"op": "instrument", **SERIES},
    {"op": "group", "ptlg": "HKCZZA_HKZZA_BASE", "clearer": "HKCZZA", "participant": "HKZZA", "base": True},
    {"op": "user", "user": "ZZA1234", "participant": "HKZZA"},
    {**ORDER, "id": "1", "side": "buy", "qty": 5},
    {**ORDER, "id": "2", "side": "sell", "qty": 2},
]
TEXT = "".join(json.dumps(command, ensure_ascii=False) + "\n" for command in COMMANDS)
CLEAN = TEXT.encode()
REPLIES = [
    *[{"ok": True}] * 3,
    {"ok": True, "filled": 0, "open": 5, "trades": []},
    {"ok": True, "filled": 2, "open": 0, "trades": [{"price": "26000", "qty": 2, "trade": 1}]},
]
SAVED = {
    "clean": CLEAN,
    "no last line end": CLEAN.rstrip(),
    "BOM and CRLF": codecs.BOM_UTF8 + CLEAN.replace(b"\n", b"\r\n"),
    "BOM, then a blank line": codecs.BOM_UTF8 + b"\r\n" + CLEAN,
    "files with a BOM, joined": b"".join(codecs.BOM_UTF8 + line for line in CLEAN.splitlines(keepends=True)),
    "CR": CLEAN.replace(b"\n", b"\r"),
    "blank lines and indents": CLEAN.replace(b"\n", b" \n\n \t\n  "),
    "UTF-16 LE": codecs.BOM_UTF16_LE + TEXT.replace("\n", "\r\n").encode("utf-16-le"),
    "UTF-16 BE": codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
    "gzip": gzip.compress(CLEAN),
    "gzips, joined": gzip.compress(CLEAN[:100]) + gzip.compress(CLEAN[100:]),
    "gzip, padded": gzip.compress(CLEAN) + bytes(512),
    "gzip of UTF-16": gzip.compress(TEXT.encode("utf-16")),
}


@pytest.fixture
def play(tmp_path, capfd):
    """The exit status, the replies and the errors for a file of these bytes."""

    def run(content, *flags):
        (tmp_path / "flow").write_bytes(content)
        status = replay.main([str(tmp_path / "flow"), *flags])
        out, err = capfd.readouterr()
        return status, [json.loads(line) for line in out.splitlines()], err

    return run


def start(*arguments, **streams):
    command = [sys.executable, ROOT / "manage.py", "replay", *arguments]
    return subprocess.Popen(command, env=plain_environment(), **{"stdout": subprocess.PIPE, **streams})


@pytest.mark.parametrize("chunk", [1, 7, lines.CHUNK])
@pytest.mark.parametrize("form", SAVED)
def test_a_file_however_saved_gives_the_clean_files_replies(play, monkeypatch, form, chunk):
    monkeypatch.setattr(lines, "CHUNK", chunk)
    assert play(SAVED[form]) == (0, REPLIES, "")


def test_lines_keep_their_numbers_in_the_file(tmp_path, monkeypatch):
    monkeypatch.setattr(lines, "CHUNK", 3)
    (tmp_path / "flow").write_bytes(b"{}\r\n\r\n[]\r\n")
    assert list(lines.numbered_lines(str(tmp_path / "flow"))) == [(1, b"{}"), (3, b"[]")]


def test_an_empty_file_has_no_replies(play):
    assert play(b"") == (0, [], "")


def test_events_follow_their_commands_reply(play):
    *_, reply, resting, incoming = play(CLEAN, "--events")[1]
    assert reply == REPLIES[-1]
    assert [(event["event"], event["id"]) for event in (resting, incoming)] == [("fill", "1"), ("fill", "2")]


def nested(depth):
    return b'{"op":"tick","note":' + b"[" * (depth - 1) + b"]" * (depth - 1) + b"}"


@pytest.mark.parametrize(
    ("line", "named"),
    [
        (b"hello", "JSON"),
        (b'{"op":"order"', "truncated"),
        (b'{"op":"cancel","user":"\xff","id":"1"}', "UTF-8"),
        (b'{"op":"cancel","user":"ZZA1234"}', "`id`"),
        (b'{"op":"tick","at":"noon"}', "`at`"),
        (nested(MAX_DEPTH + 1), "nested more than 128"),
        (nested(1_000_000), "nested more than 128"),
        (b"[" * 200, "nested more than 128|Expected `object`"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_line_is_invalid_and_the_next_is_served(play, line, named):
    status, (refusal, *rest), _ = play(line + b"\n" + CLEAN)
    assert (status, refusal["reason"], rest) == (0, "invalid", REPLIES)
    assert any(words in refusal["text"] for words in named.split("|"))


def test_nesting_up_to_the_limit_and_brackets_in_text_pass(play):
    in_text = json.dumps({"op": "tick", "note": '\\"[{' * 500}).encode()
    assert play(nested(MAX_DEPTH) + b"\n" + in_text)[1] == [{"ok": True}] * 2


def test_an_over_long_line_is_refused_without_being_kept_whole(play, tmp_path):
    million = gzip.compress(b"x" * 2**20)
    _, (refusal, *rest), _ = play(million * 100 + gzip.compress(b"\n" + CLEAN))
    assert "longer than 67,108,864 bytes" in refusal["text"] and rest == REPLIES
    assert len(next(lines.read_lines(str(tmp_path / "flow")))) <= MAX_LINE + 2 * lines.CHUNK


@pytest.mark.parametrize("content", [SAVED["gzip"][:-12], SAVED["gzip"][:-8] + bytes(8), SAVED["UTF-16 BE"][:-1]])
def test_a_damaged_file_is_an_error(play, content):
    status, _, error = play(content)
    assert status == 1 and "flow is damaged" in error


def test_a_missing_file_is_named(tmp_path, capfd):
    assert replay.main([str(tmp_path / "absent.jsonl")]) == 1
    assert "absent.jsonl: No such file" in capfd.readouterr().err


def test_standard_input_is_answered_line_by_line():
    with start("-", stdin=subprocess.PIPE) as process:
        for line, reply in zip(CLEAN.splitlines(keepends=True), REPLIES, strict=True):
            process.stdin.write(line)
            process.stdin.flush()
            assert json.loads(process.stdout.readline()) == reply
    assert process.returncode == 0


def test_a_reader_that_leaves_early_causes_no_traceback(tmp_path):
    (tmp_path / "flow").write_bytes(b'{"op":"tick"}\n' * 100_000)
    with start(tmp_path / "flow", stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert process.stderr.read() == b""


def test_a_terminal_shows_a_progress_bar(tmp_path):
    (tmp_path / "flow.gz").write_bytes(SAVED["gzip"])
    screen, terminal = pty.openpty()
    fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
    with start(tmp_path / "flow.gz", stderr=terminal) as process:
        os.close(terminal)
        shown = b""
        with suppress(OSError):  # the end of a terminal's output
            while more := os.read(screen, 4096):
                shown += more
        os.close(screen)
        assert [json.loads(line) for line in process.stdout] == REPLIES
    assert b"0%|" in shown
