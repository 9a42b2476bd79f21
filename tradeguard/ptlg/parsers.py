"""The body of a button that halts."""

import hashlib
import re
from io import BytesIO
from typing import IO, Any

from django.conf import settings
from django.core.exceptions import TooManyFieldsSent

from tradeguard.web.errors import Refused
from tradeguard.web.parsers import Context, JsonOrForm, is_multipart

_REASON = re.compile(r'"reason"\s*:\s*"?|\breason=')
_REQUEST_ID = re.compile(r'(?:"request_id"\s*:\s*"|\brequest_id=)([A-Za-z0-9_.:-]{1,64})(?:["&]|$)')


class HaltParser(JsonOrForm):
    """A script may paste a reason into JSON with its quotes, or in another encoding. That must not stop the halt."""

    def parse(self, stream: IO[Any], media_type: str | None = None, parser_context: Context = None) -> Any:
        if is_multipart(media_type):
            return super().parse(stream, media_type, parser_context)
        content = stream.read(settings.JSON_MAX_BYTES + 1)
        try:
            return super().parse(BytesIO(content), media_type, parser_context)
        except (Refused, TooManyFieldsSent):
            text = content.decode(errors="replace")
            if not (start := _REASON.search(text)):
                raise
            reason = text[start.end() : start.end() + 1000].partition('"request_id"')[0].rstrip('",} \r\n')
            ids = _REQUEST_ID.findall(text)
            if len(set(ids)) > 1:  # the reason quotes one, and taking that could pass a new press off as a repeat
                ids = [hashlib.sha256(" ".join(ids).encode()).hexdigest()]
            return {"reason": reason} | ({"request_id": ids[0]} if ids else {})
