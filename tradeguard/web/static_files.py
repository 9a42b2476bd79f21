"""Scripts and styles. A page loads dozens, so they go round Django, which would start a thread for each."""

import posixpath
import re
from functools import cache
from typing import Any

from django.conf import settings
from whitenoise import WhiteNoise

from tradeguard.web.guards import Message, Receive, Send

ROOT = settings.PACKAGE_DIR / "static"
_IMPORT = re.compile(r'^(?:import|export|\}) (?:[^"\n]* )?from "(\.[^"]+)";', re.MULTILINE)


class StaticFiles:
    """WhiteNoise's files and headers, over ASGI. They come from the package, so there is no collectstatic step."""

    def __init__(self, application: Any) -> None:
        self.application = application
        self.files = WhiteNoise(None, ROOT, settings.STATIC_URL, max_age=0, allow_all_origins=False).files
        # Read now, like their headers: an upgrade replaces the files before it restarts this process.
        self.bodies = {url: (ROOT / url.removeprefix(settings.STATIC_URL)).read_bytes() for url in self.files}

    async def __call__(self, scope: Message, receive: Receive, send: Send) -> None:
        file = self.files.get(scope["path"])
        if file is None:
            await self.application(scope, receive, send)
            return
        etag = dict(scope["headers"]).get(b"if-none-match", b"").decode("latin-1")
        wanted = scope["method"] == "GET"
        response = file.get_response("HEAD" if wanted else scope["method"], {"HTTP_IF_NONE_MATCH": etag})
        body = self.bodies[scope["path"]] if wanted and response.status == 200 else b""
        headers = [(name.lower().encode(), value.encode()) for name, value in response.headers]
        headers.append((b"x-content-type-options", b"nosniff"))
        await send({"type": "http.response.start", "status": int(response.status), "headers": headers})
        await send({"type": "http.response.body", "body": body})


@cache
def imported_by(*modules: str) -> list[str]:
    """All that these modules import, so that a page can ask for it at once and not one level at a time."""
    found = list(modules)
    for module in found:
        for relative in _IMPORT.findall((ROOT / module).read_text(encoding="utf-8")):
            if (name := posixpath.normpath(posixpath.join(posixpath.dirname(module), relative))) not in found:
                found.append(name)
    return found[len(modules) :]
