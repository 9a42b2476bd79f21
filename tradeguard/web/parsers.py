"""Request bodies as scripts send them. curl calls any body a form, so the Content-Type decides nothing."""

from collections.abc import Mapping
from io import BytesIO
from typing import IO, Any

from django.conf import settings
from django.http import QueryDict
from rest_framework.parsers import BaseParser, MultiPartParser

from tradeguard.sheets.table import MAX_BYTES
from tradeguard.web.bodies import ExactJsonParser, too_large
from tradeguard.web.errors import Refused

JSON = "application/json"
Context = Mapping[str, Any] | None


def is_multipart(media_type: str | None) -> bool:
    stated = (media_type or "").lower()
    return stated.startswith("multipart/form-data") and "boundary=" in stated


class JsonOrForm(BaseParser):
    media_type = "*/*"

    def parse(self, stream: IO[Any], media_type: str | None = None, parser_context: Context = None) -> Any:
        if is_multipart(media_type):
            return MultiPartParser().parse(stream, media_type, parser_context).data.dict()
        content = stream.read(settings.JSON_MAX_BYTES + 1)
        if len(content) > settings.JSON_MAX_BYTES:
            raise too_large(settings.JSON_MAX_BYTES)
        if content.strip() in (b"", b"null"):
            return {}
        if b"=" in content and b"{" not in content:
            if len(content) > settings.DATA_UPLOAD_MAX_MEMORY_SIZE:
                raise too_large(settings.DATA_UPLOAD_MAX_MEMORY_SIZE)
            return QueryDict(content.strip()).dict()
        return ExactJsonParser().parse(BytesIO(content))


class RawFile(BaseParser):
    """The body itself, whatever its Content-Type says, or the one file of a multipart form."""

    media_type = "*/*"

    def parse(self, stream: IO[Any], media_type: str | None = None, parser_context: Context = None) -> Any:
        if is_multipart(media_type):
            form = MultiPartParser().parse(stream, media_type, parser_context)
            uploads = [upload for _, each in form.files.lists() for upload in each]
            if len(uploads) != 1:
                raise Refused("invalid", f"The form must hold one file, and holds {len(uploads)}.")
            stream = uploads[0]
        content = stream.read(MAX_BYTES + 1)
        if len(content) > MAX_BYTES:
            raise too_large(MAX_BYTES)
        return {"content": content}
