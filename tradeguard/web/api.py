"""The base of every API view: its permissions, its input, acting once, paging, and what is not found."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, ClassVar, TypeVar, cast

from django.db.models import Model, QuerySet
from django.http import HttpResponse
from django.utils.http import content_disposition_header
from rest_framework import serializers
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from tradeguard.web import once
from tradeguard.web.bodies import validated
from tradeguard.web.errors import Refused
from tradeguard.web.models import Login
from tradeguard.web.roles import Permission, needed

Row = TypeVar("Row", bound=Model)
UNKNOWN_FIELDS_NAMED = 10


# Ignored, a misspelt field would make a dry run real, or a temporary raise a lasting one.
# These bases have no docstring, since OpenAPI would show it for every subclass.
class Strict(serializers.Serializer[Any]):
    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, dict) and (unknown := sorted(data.keys() - self.fields.keys())[:UNKNOWN_FIELDS_NAMED]):
            known = f"The fields are {', '.join(self.fields)}."
            faults = {name[:64]: [f"There is no field {name[:64]}. {known}"] for name in unknown}
            raise serializers.ValidationError(faults, code="unknown_field")
        return super().to_internal_value(data)


# For the buttons that halt, which no stray field may stop, and for bodies that were released ignoring unknown fields.
class Lenient(serializers.Serializer[Any]):
    pass


class Paging(serializers.Serializer[Any]):
    limit = serializers.IntegerField(min_value=1, max_value=1000, default=100)
    offset = serializers.IntegerField(min_value=0, max_value=10**9, default=0)


class Api(APIView):
    needs: ClassVar[Mapping[str, Permission]] = {}  # by method
    keeps_replies = True  # False for a view that only commands the engine, and must wait for no write

    def dispatch(self, *args: Any, **kwargs: Any) -> Any:
        try:
            return super().dispatch(*args, **kwargs)
        finally:
            # A request and its view refer to each other, so large bodies would pile up until the next collection.
            if type(body := getattr(self.request, "_full_data", None)) is dict:
                body.clear()

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        method, key = str(request.method), request.headers.get(once.HEADER)
        if key and method not in SAFE_METHODS and (handler := getattr(self, method.lower(), None)):
            # `dispatch` looks the handler up next, and the view serves this request alone.
            setattr(self, method.lower(), partial(self._once, once.Key(self.login.pk, key), handler))

    def _once(self, key: once.Key, handler: Callable[..., Response], request: Request, **route: Any) -> HttpResponse:
        def act() -> HttpResponse:
            try:
                reply = handler(request, **route)
            except Exception as error:
                reply = self.handle_exception(error)
            reply = self.finalize_response(request, reply)
            return reply.render() if isinstance(reply, Response) else reply

        if self.keeps_replies:
            return once.answer(key, request, act)
        with once.in_engine(key):
            return act()

    @property
    def login(self) -> Login:
        return cast(Login, self.request.user).acting(needed(self.request, self))

    def body(self, serializer: type[Strict | Lenient]) -> Any:
        return validated(serializer(data=self.request.data))

    def query(self, serializer: type[serializers.Serializer[Any]]) -> Any:
        return validated(serializer(data=self.request.query_params.dict()))

    def file(self) -> bytes:
        """The body of a view whose parser is `RawFile`."""
        content: bytes = dict(self.request.data).get("content", b"")
        return content

    def page(self, rows: QuerySet[Any], row: type[serializers.Serializer[Any]]) -> Response:
        """The `total`, and the `results` that the query's `limit` and `offset` choose."""
        paging = self.query(Paging)
        shown = rows[paging["offset"] : paging["offset"] + paging["limit"]]
        return Response({"total": rows.count(), "results": row(shown, many=True).data})


def newest(rows: QuerySet[Row], limit: int, before: int | None) -> tuple[list[Row], bool]:
    """A page of a table that grows at its end, and whether older rows follow."""
    older = rows if before is None else rows.filter(pk__lt=before)
    page = list(older.order_by("-pk")[: limit + 1])
    return page[:limit], len(page) > limit


def found(rows: QuerySet[Row], **key: object) -> Row:
    row = rows.filter(**key).first()
    if row is None:
        raise Refused("not_found", f"There is no such {rows.model._meta.verbose_name}.", status=404)
    return row


def attachment(content: bytes, media_type: str, name: str) -> HttpResponse:
    disposition = str(content_disposition_header(True, name))
    return HttpResponse(content, media_type, headers={"Content-Disposition": disposition})
