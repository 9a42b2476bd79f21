"""JSON in and out of the API: bounded, and with no number ever passing through a float."""

import json
from collections.abc import Iterable, Mapping
from decimal import Decimal
from functools import partial
from typing import IO, Any

from django.conf import settings
from rest_framework.exceptions import ValidationError
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.parsers import BaseParser
from rest_framework.renderers import BaseRenderer, JSONRenderer
from rest_framework.request import Request
from rest_framework.serializers import BaseSerializer, DictField, ListField, ListSerializer, Serializer
from rest_framework.utils.encoders import JSONEncoder

from tradeguard.web.errors import Refused

MAX_VALUES = 250_000
MAX_FAULTS = 100  # of one list


class ExactJsonParser(BaseParser):
    """A number with a fraction or an exponent arrives as the text that was sent."""

    media_type = "application/json"

    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> Any:
        content = stream.read(settings.JSON_MAX_BYTES + 1)
        if len(content) > settings.JSON_MAX_BYTES:
            raise too_large(settings.JSON_MAX_BYTES)
        # Counted in the bytes, because an empty object takes three of them here and a hundred once it is read.
        if sum(map(content.count, b",[{")) > MAX_VALUES:
            raise Refused("too_large", f"The body has more than {MAX_VALUES:,} values.", status=413)
        try:
            body = json.loads(content, parse_float=str, parse_constant=_no_constant)
        except RecursionError:
            raise _too_deep() from None
        except ValueError as error:
            raise Refused("invalid", f"The body is not JSON: {error}") from None
        if not isinstance(body, dict):
            raise Refused("invalid", "The body must be a JSON object.")
        _check(body, settings.JSON_MAX_DEPTH)
        return body


def too_large(limit: int) -> Refused:
    return Refused("too_large", f"The body is larger than {limit // 2**20} MB.", status=413)


def _too_deep() -> Refused:
    return Refused("invalid", f"The body is nested more than {settings.JSON_MAX_DEPTH} deep.")


def _no_constant(name: str) -> None:
    raise ValueError(f"{name} is not a number")


def _check(value: Any, depth_left: int) -> None:
    if isinstance(value, str):
        if not storable(value):
            raise Refused("invalid", "The body holds a NUL or half of a surrogate pair.")
    elif isinstance(value, dict | list):
        if not depth_left:
            raise _too_deep()
        for each in (*value, *value.values()) if isinstance(value, dict) else value:
            _check(each, depth_left - 1)


def storable(text: str) -> bool:
    """Whether PostgreSQL would take it."""
    try:
        return b"\0" not in text.encode()
    except UnicodeEncodeError:
        return False


def validated(serializer: BaseSerializer[Any]) -> Any:
    """What the serializer makes of its data, at a cost that a faulty list can't raise."""
    _bound(serializer)
    serializer.is_valid(raise_exception=True)
    return serializer.validated_data


def _bound(field: object) -> None:
    """DRF validates every item of a list before it looks at the length, and keeps every fault. This covers them all."""
    if isinstance(field, Serializer):
        for each in field.fields.values():
            _bound(each)
    elif isinstance(field, ListField | DictField | ListSerializer):
        _bound(field.child)
        if not isinstance(field, ListSerializer):  # which looks at the length first
            field.run_child_validation = partial(_items, field)  # type: ignore[method-assign,assignment]


def _items(field: ListField | DictField, data: Any) -> object:
    most = getattr(field, "max_length", None)
    if most is not None and len(data) > most:
        field.fail("max_length", max_length=most)
    items, faults = {}, {}
    for key, item in data.items() if isinstance(field, DictField) else enumerate(data):
        try:
            items[key] = field.child.run_validation(item)
        except ValidationError as error:
            faults[key] = error.detail
            if len(faults) == MAX_FAULTS:
                break
    if faults:
        raise ValidationError(faults)
    return items if isinstance(field, DictField) else list(items.values())


class _Encoder(JSONEncoder):
    def default(self, obj: Any) -> Any:
        return f"{obj:f}" if isinstance(obj, Decimal) else super().default(obj)


class ExactJsonRenderer(JSONRenderer):
    encoder_class = _Encoder


class AnyMediaType(DefaultContentNegotiation):
    """A Kill Switch sent with curl must not fail over a header."""

    def select_parser(self, request: Request, parsers: Iterable[BaseParser]) -> BaseParser | None:
        parsers = list(parsers)
        fallback = parsers[0] if parsers and "Authorization" in request.headers else None
        return super().select_parser(request, parsers) or fallback

    def select_renderer(
        self, request: Request, renderers: Iterable[BaseRenderer], format_suffix: str | None = None
    ) -> tuple[BaseRenderer, str]:
        renderer = next(iter(renderers))
        return renderer, renderer.media_type
