import json

import pytest

from tradeguard.web.yielding_json import Decoder, Encoder

STEPS = [{"op": "instrument", "series": '恒生 "Z"', "legs": [{"ratio": -1}]}, {"op": "roll", "note": None}]


@pytest.mark.parametrize("value", [{"op": "batch", "commands": STEPS, "part": 1}, {"commands": []}, STEPS[1], "text"])
def test_it_is_the_json_that_python_writes_and_reads(value):
    text = json.dumps(value, cls=Encoder)
    assert text == json.dumps(value) and json.loads(text, cls=Decoder) == value
