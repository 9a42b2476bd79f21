"""Validation errors in people's words: "Quantity must be a whole number." """

import re
from collections.abc import Iterator
from typing import Any

# The fields whose names are not words already.
NAMES = {
    "at": "Time",
    "expires_at": "Expiry",
    "id": "ID",
    "ids": "IDs",
    "long_umr": "Long margin rate",
    "ptlg": "Group",
    "q": "Search",
    "qty": "Quantity",
    "request_id": "Request ID",
    "short_umr": "Short margin rate",
    "stop_id": "Stop ID",
    "t1": "After hours",
    "tif": "Validity",
    "url": "Address",
    "user": "Trading ID",
    "why": "Reason",
}

# Django REST framework's messages, and what we say instead, after the field's name.
PHRASES = {
    r"This field (is required|may not be null|may not be blank)\.": "must be given",
    r"This (list|dictionary) may not be empty\.": "must have at least one entry",
    r"A valid (big)?integer is required\.": "must be a whole number",
    r"A valid number is required\.": "must be a number",
    r"Not a valid string\.": "must be text",
    r"Value must be valid JSON\.": "must be JSON",
    r"Must be a valid boolean\.": "must be true or false",
    r"Enter a valid email address\.": "must be an address such as name@example.com",
    r'"(?P<input>.{0,64}).*" is not a valid choice\.': 'can\'t be "{input}"',
    r"Ensure this value is less than or equal to (?P<n>.+)\.": "must be at most {n}",
    r"Ensure this value is greater than or equal to (?P<n>.+)\.": "must be at least {n}",
    r"Ensure this field has no more than (?P<n>.+) characters\.": "may have at most {n} characters",
    r"Ensure this field has at least (?P<n>.+) characters\.": "must have at least {n} characters",
    r"Ensure this field has no more than (?P<n>.+) elements\.": "may have at most {n} entries",
    r"Ensure this field has at least 1 elements\.": "must have at least one entry",
    r"Ensure this field has at least (?P<n>.+) elements\.": "must have at least {n} entries",
    r"Ensure that there are no more than (?P<n>.+) digits in total\.": "may have at most {n} digits",
    r"Ensure that there are no more than (?P<n>.+) decimal places\.": "may have at most {n} decimals",
    r"Ensure that there are no more than (?P<n>.+) digits before .*": "may have at most {n} digits before the point",
    r"String value too large\.": "is too long",
    r"Integer value too large to convert to float": "is too large",
    r"This value does not match the required pattern\.": "has a character that is not allowed",
    r"(Null|Surrogate) characters are not allowed.*": "has a character that is not allowed",
    r"Date has wrong format.*|Expected a date but .*": "must be a date such as 2026-11-16",
    r"Time has wrong format.*": "must be a time such as 09:15",
    r"Datetime has wrong format.*|Expected a datetime but .*": "must be a time such as 2026-11-16T09:15+08:00",
    r"Datetime value out of range\.|Invalid datetime for .*": "is out of range",
    r"Expected a list of items .*": "must be a list",
    r"(Invalid data\. )?Expected a dictionary.*": "must be an object of names and values",
    r"No file was submitted\.|The submitted data was not a file\..*": "must be a file",
    r"No filename could be determined\.": "must be a file with a name",
    r"The submitted file is empty\.": "is an empty file",
    r"Ensure this filename has at most (?P<n>.+) characters .*": "may have a name of at most {n} characters",
}
FAULTS_IN_TEXT = 10


def phrase_for(message: str) -> str | None:
    for pattern, phrase in PHRASES.items():
        if match := re.fullmatch(pattern, message, re.DOTALL):
            values = match.groupdict()
            if values.get("n", "").lstrip("-").isdigit():
                values["n"] = f"{int(values['n']):,}"
            return phrase.format(**values)
    return None


def reworded(detail: Any, place: str = "") -> Any:
    """A ValidationError's detail in the same shape, with each message a sentence that names its field."""
    if isinstance(detail, dict):
        return {key: reworded(inner, _within(place, key)) for key, inner in detail.items()}
    if isinstance(detail, list):
        return [
            reworded(each, place if isinstance(each, str) else _within(place, at)) for at, each in enumerate(detail)
        ]
    if phrase := phrase_for(detail):
        return f"{place or 'The request'} {phrase}."
    return f"{place}: {detail}" if place and getattr(detail, "code", "") != "unknown_field" else str(detail)


def _within(place: str, key: str | int) -> str:
    if key == "non_field_errors":
        return place
    if isinstance(key, int):
        return f"Entry {key + 1} of {_lowered(place)}"
    name = NAMES.get(key) or (key.replace("_", " ").capitalize() if key.islower() else key[:100])
    return f"{name} in {_lowered(place)}" if place else name


def _lowered(place: str) -> str:
    return place[:1].lower() + place[1:] if place[1:2].islower() else place


def text_of(faults: Any) -> str:
    sentences = list(_sentences(faults))
    rest = len(sentences) - FAULTS_IN_TEXT
    return " ".join(sentences[:FAULTS_IN_TEXT]) + (f" And {rest:,} more." if rest > 0 else "")


def _sentences(faults: Any) -> Iterator[str]:
    if isinstance(faults, str):
        yield faults
    else:
        for inner in faults.values() if isinstance(faults, dict) else faults:
            yield from _sentences(inner)
