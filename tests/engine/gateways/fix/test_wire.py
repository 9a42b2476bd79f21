from contextlib import suppress
from types import SimpleNamespace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.engine.gateways.fix.messages import build, wrap
from tradeguard.engine.gateways.fix import requests
from tradeguard.engine.gateways.fix.cl_ord_ids import ClOrdIds
from tradeguard.engine.gateways.fix.message import Parser
from tradeguard.engine.gateways.fix.wire import (
    MAX_MESSAGE_BYTES,
    Clock,
    Garbled,
    Reader,
    TooLong,
    checksum,
    frame,
    seconds_of,
)
from tradeguard.engine.protocol.codec import decode, encode
from tradeguard.engine.protocol.replies import Refused
from tradeguard.engine.server.clock import CLOCK

ORDER = "11=a|55=HSIZ6|54=1|60=NOW|40=2|38=1|44=26000"
VALUES = st.sampled_from(["", "1", "3", "6", "C", "20310303", "9" * 18, "x" * 65, "x" * 129, "\t", '"[{\\', "é"])


def read_all(*parts):
    reader, found = Reader(), []
    for part in parts:
        reader.feed(part)
        while True:
            try:
                data = reader.next()
            except Garbled:
                continue
            if data is None:
                break
            found.append(data)
    return found


def parse(body, kind="D", parser=None):
    return (parser or Parser()).parse(build(kind, 2, "A", "B", body)[:-7])


@settings(derandomize=True, deadline=None)
@given(st.binary(max_size=2000) | st.integers(0, 1200).map(lambda size: b"\xff" * size))
def test_checksum_is_the_sum_of_the_bytes(data):
    assert checksum(data) == sum(data) % 256


def test_length_counts_bytes_not_characters():
    assert frame("35=5\x0158=恒指\x01") == wrap("35=5|58=恒指|")


def test_messages_are_found_wherever_the_stream_is_cut():
    messages = [build("0", number, "A", "B") for number in (1, 2)]
    stream = b"noise 8=FI" + messages[0] + b"\r\n" + messages[1]
    for cut in range(len(stream)):
        assert read_all(stream[:cut], stream[cut:]) == [message[:-7] for message in messages]


def test_a_wrong_checksum_loses_only_its_own_message():
    bad, good = build("0", 1, "A", "B").replace(b"49=A", b"49=Z"), build("0", 2, "A", "B")
    assert read_all(bad + good) == [good[:-7]]


def test_a_message_over_the_limit_is_refused_before_it_arrives():
    with pytest.raises(TooLong, match=str(MAX_MESSAGE_BYTES)):
        read_all(b"8=FIX.4.4\x019=%d\x01" % (MAX_MESSAGE_BYTES + 1))


def test_a_data_field_may_hold_the_delimiter():
    message = parse(f"{ORDER}|354=6|355=x|38=9|1=acct")
    assert (message.fault, message.get(355), message.get(38), message.get(1)) == (None, "x\x0138=9", "1", "acct")


def test_text_that_is_not_utf8_is_read_as_latin1():
    assert Parser().parse(wrap(b"35=5\x0158=caf\xe9\x01")[:-7]).get(58) == "café"


def test_nested_groups_are_read_by_entry():
    message = parse("117=q|296=2|302=a|295=2|299=1|55=X|132=5|299=2|55=Y|302=b|295=1|299=3|55=Z", "i")
    assert message.fault is None
    entries = [[(each.get(55), each.get(132)) for each in quotes.group(295)] for quotes in message.group(296)]
    assert entries == [[("X", "5"), ("Y", "")], [("Z", "")]]


def test_fields_that_we_do_not_read_are_ignored():
    message = parse(f"453=2|448=a|447=D|452=1|802=1|523=x|803=2|448=b|452=3|{ORDER}|15=HKD|9001=own")
    assert (message.fault, message.get(44)) == (None, "26000")


@pytest.mark.parametrize(
    ("body", "reason", "tag"),
    [
        (ORDER.replace("38=1", "38=1e3"), 6, 38),
        (ORDER.replace("38=1", "38=١"), 6, 38),
        (ORDER.replace("44=26000", "44=NaN"), 6, 44),
        (ORDER.replace("44=26000", "44="), 4, 44),
        (ORDER.replace("54=1", "54=buy"), 5, 54),
        (ORDER.replace("NOW", "2026-12-24"), 6, 60),
        (ORDER.replace("11=a", "1=a"), 1, 11),
        (ORDER + "|38=500", 13, 38),
        (ORDER + "|453=2|448=a", 16, 453),
        (ORDER + "|43=Y", 14, 43),
    ],
)
def test_a_fault_is_found_whether_or_not_the_layout_is_known(body, reason, tag):
    parser = Parser()
    assert parse(ORDER, parser=parser).fault is None
    for each in (Parser(), parser, parser):
        fault = parse(body, parser=each).fault
        assert (fault.reason, fault.tag) == (reason, tag)


@pytest.mark.parametrize("last", ["15:00.123", "15:00"])
def test_a_time_in_the_same_minute_as_the_last_is_judged_as_any_other(last):
    good = ["15:00.124", "15:59.000", "15:60.000", "16:00.123", "15:00.12", "15:07"]
    bad = ["15:00.12x", "15:00.", "15:00.١٢٣", "15:61.123", "15:70", "15:00:123", "15:0x.123", "60:00.123", "15:0"]
    for time in good + bad:
        parser, body = Parser(), ORDER.replace("NOW", "20261224-09:{}")
        assert parse(body.format(last), parser=parser).fault is None
        assert (parse(body.format(time), parser=parser).fault is None) == (time in good), time


@settings(derandomize=True, deadline=None)
@given(st.lists(st.dictionaries(st.sampled_from([1, 11, 38, 44, 441, 54, 58]), VALUES, max_size=2), max_size=8))
def test_a_message_is_read_alike_whatever_came_before_or_after_it(changes):
    fields = {11: "a", 55: "HSIZ6", 54: "1", 60: "20261224-09:15:00", 38: "1", 40: "2", 44: "11"}
    bodies = ["|".join(f"{tag}={value}" for tag, value in (fields | each).items()) for each in changes]
    sent, parser = [build("D", 2, "A", "B", body)[:-7] for body in bodies], Parser()

    def reading(message):
        return message.tag_numbers(), message.values, message.fault and (message.fault.reason, message.fault.tag)

    in_a_stream = [parser.parse(data) for data in sent]
    assert list(map(reading, in_a_stream)) == [reading(Parser().parse(data)) for data in sent]


def test_a_cl_ord_id_is_its_time_in_base_36_and_never_repeats():
    state = SimpleNamespace(now_us=36**4 * 1_100_000_000 - 2)
    ids = ClOrdIds(SimpleNamespace(state=state, now_us=lambda: state.now_us))
    names = [ids.new(), ids.of_new_order(), ids.of_new_order(), ids.new()]
    assert [int(name, 36) - state.now_us for name in names] == [0, 1, 2, 3]
    state.now_us += 10**12
    assert (int(last := ids.new(), 36), len(last)) == (state.now_us, 10)


def test_a_primary_that_takes_over_does_not_name_its_cancels_as_the_last_one_did():
    """Both have the same last command, and their clocks had come no further when the second began."""
    last_command = SimpleNamespace(now_us=36**9)
    host = SimpleNamespace(state=last_command, now_us=lambda: now_us)
    now_us = last_command.now_us
    first, second = ClOrdIds(host), ClOrdIds(host)
    used = {first.new(), first.new()}
    now_us += 1_000
    assert second.new() not in used


def test_a_venues_report_is_not_refused_for_its_form():
    message = parse("11=a|150=F|32=1|31=5|58=|59=Z|9000=1|9000=2", "8")
    assert (message.fault, message.get(32)) == (None, "1")


def test_the_clock_is_formatted_alike_within_a_second_and_across_one():
    clock = Clock()
    for at_us, stamp in [(7_000, "00.007"), (999_999, "00.999"), (1_999_000, "01.999"), (1_020_000, "01.020")]:
        clock.set(at_us - CLOCK.moved_us)
        assert clock.stamp == f"19700101-00:00:{stamp}"


@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.dictionaries(st.sampled_from([1, 11, 38, 40, 44, 55, 58, 59, 77, 99, 111, 432, 2362]), VALUES, max_size=3))
def test_an_order_that_skips_the_codec_is_what_its_line_decodes_to(changes):
    fields = {11: "a", 55: "HSIZ6", 54: "1", 38: "5", 40: "2", 44: "26000"} | changes
    message = parse("|".join(f"{tag}={value}" for tag, value in fields.items() if value))
    with suppress(Refused):
        order = requests.new_order("U", message, None, True)
        assert not requests.is_well_formed(order) or decode(encode(order)) == order


def test_timestamps():
    assert seconds_of("19700102-00:00:01.500") == 86_401
    assert seconds_of("20260231-00:00:00") == 0
