"""What a request with a faulty or unknown field is told."""

import pytest
from django.urls import get_resolver
from rest_framework.serializers import Serializer

from tests.limits.desk import limit
from tests.support.world import BASE, FUTURE
from tradeguard.web.wording import phrase_for

ORDER = {"user": "ZZA1234", "id": "1", "series": FUTURE, "side": "buy", "price": "1", "qty": 1}
SAID = {
    "Quantity must be a whole number.": ("market/orders/", ORDER | {"qty": "1.5"}),
    "Quantity must be at most 1,000,000,000.": ("market/orders/", ORDER | {"qty": 10**10}),
    'Trading ID must be given. Validity can\'t be "ever".': ("market/orders/", ORDER | {"user": "", "tif": "ever"}),
    "Value in entry 2 of changes must be at least 0.": ("changes/", {"changes": [limit("A", 1), limit("A", -1)]}),
    "Changes must have at least one entry.": ("changes/", {"changes": []}),
    "Ratio in entry 1 of legs must be given.": ("market/strategy/", {"legs": [{"series": FUTURE}]}),
    f"{BASE} in versions must be a whole number.": ("changes/", {"changes": [limit("A", 1)], "versions": {BASE: "x"}}),
    "Give either ids or change_set.": ("changes/withdraw/", {}),
}


def test_a_fault_is_a_sentence_that_names_its_field(api):
    assert [api("unit").post(f"/api/v1/{path}", body).json()["text"] for path, body in SAID.values()] == list(SAID)


def descendants(kind):
    return [each for child in kind.__subclasses__() for each in (child, *descendants(child))]


def fields_in(field):
    inner = [*getattr(field, "fields", {}).values(), *filter(None, [getattr(field, "child", None)])]
    return [field, *(each for child in inner for each in fields_in(child))]


def test_every_message_of_the_frameworks_fields_has_our_words():
    assert get_resolver().url_patterns
    ours = [kind() for kind in descendants(Serializer) if kind.__module__.startswith("tradeguard.")]
    kinds = {kind for serializer in ours for field in fields_in(serializer) for kind in type(field).__mro__}
    theirs = [kind for kind in kinds if kind.__module__.startswith("rest_framework.")]
    messages = {str(text) for kind in theirs for text in vars(kind).get("default_error_messages", {}).values()}
    assert len(messages) > 25
    assert [message for message in messages if not phrase_for(message)] == []


@pytest.mark.parametrize("button", ["stop", "mass-cancel", "kill"])
def test_a_stray_field_refuses_unstop_but_no_halt(market, api, button):
    def press(name, **body):
        return api("manager").post(f"/api/v1/ptlgs/{BASE}/{name}/", body)

    assert press(button, reqest_id="1").status_code == 200
    refusal = press("unstop", stopid=0).json()["text"]
    assert refusal == "There is no field stopid. The fields are reason, request_id, stop_id."
