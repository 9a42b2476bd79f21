"""What a client hears while an outside venue has yet to answer, and when it corrects a trade."""

import pytest

from tests.engine.gateways.fix.test_initiator import connect, front, venue  # noqa: F401
from tests.engine.server.market import BUYER

# ruff: noqa: F811


@pytest.fixture
def buyer(front, log_on):
    buyer = log_on(front.engine, BUYER)
    buyer.order("a", qty=10).expect("150=0")
    return buyer


def test_each_correction_names_the_one_before_it(buyer, venue):
    sent = venue.expect("35=D")
    venue.report(sent, "17=f1|150=F|39=1|32=4|31=100|14=4|151=6")
    venue.report(sent, "17=f2|150=F|39=1|32=1|31=100|14=5|151=5")
    fill, other = buyer.expect("150=F"), buyer.expect("150=F")
    venue.report(sent, "17=c1|19=f1|150=G|39=1|32=3|31=99|14=4|151=6")
    first = buyer.expect(f"150=G|19={fill[17]}|32=3")
    venue.report(sent, "17=c2|19=c1|150=G|39=1|32=2|31=99|14=3|151=7")
    second = buyer.expect(f"150=G|19={first[17]}|32=2")
    venue.report(sent, "17=b1|19=f2|150=H|39=1|14=2|151=8")
    buyer.expect(f"150=H|19={other[17]}")
    venue.report(sent, "17=b2|19=c2|150=H|39=0|14=0|151=10")
    buyer.expect(f"150=H|19={second[17]}|14=0")


def test_both_of_two_cancels_are_answered(buyer, venue):
    venue.expect("35=D")
    buyer.cancel("b", "a").expect("150=6|11=b")
    buyer.cancel("b", "a").expect("150=6|11=b")
    buyer.cancel("c", "a").expect("35=9|11=c|39=6|434=1|102=3")
    venue.report(venue.expect("35=F"), "150=4|39=4|14=0|151=0")
    buyer.expect("150=4|11=b|41=a")
    assert buyer.drain() == []


def test_a_replace_to_less_than_has_filled_cancels_the_rest_at_the_venue(buyer, venue):
    sent = venue.expect("35=D")
    venue.report(sent, "150=F|39=1|32=7|31=100|14=7|151=3")
    buyer.expect("150=F")
    buyer.replace("b", "a", qty=5).expect("150=E|39=E|11=b|41=a|38=10|151=3")
    buyer.cancel("c", "b").expect("35=9|11=c|39=E|102=3")
    cancel = venue.expect("35=F")
    venue.report(sent, "150=F|39=6|32=1|31=100|14=8|151=2").report(cancel, "150=4|39=4|14=8|151=0")
    buyer.expect("150=F|39=E|11=a|38=10|14=8")
    buyer.expect("150=5|39=2|11=b|41=a|38=8|14=8|151=0")
    assert buyer.drain() == []


def test_such_a_replace_is_too_late_if_the_order_fills_first(buyer, venue):
    sent = venue.expect("35=D")
    venue.report(sent, "150=F|39=1|32=7|31=100|14=7|151=3")
    buyer.expect("150=F")
    buyer.replace("b", "a", qty=7).expect("150=E")
    venue.report(sent, "150=F|39=2|32=3|31=100|14=10|151=0")
    buyer.expect("150=F|39=2|11=a|38=10")
    buyer.expect("35=9|11=b|434=2|102=0|39=2")
    buyer.send("H", "11=a").expect("150=I|38=10|14=10")


def test_a_filled_order_is_not_called_cancelled_after_a_stale_report(buyer, venue):
    sent = venue.expect("35=D")
    venue.report(sent, "150=F|39=2|32=10|31=100|14=10|151=0").report(sent, "150=0|39=0|14=0|151=10")
    buyer.expect("150=F|39=2")
    while (question := venue.read())[35] != "H":
        pass
    venue.report(question, "150=I|39=2|14=10|151=0")
    buyer.expect("150=D|39=2|14=10|151=0")
