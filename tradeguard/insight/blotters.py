"""What if? on a firm's own file of orders. The file is kept only until a child process starts to read it."""

from typing import IO, Any

from rest_framework.parsers import MultiPartParser

from tradeguard.exchange import currencies
from tradeguard.insight import replays
from tradeguard.insight.models import Replay, Task
from tradeguard.sheets.currencies import HKD
from tradeguard.sheets.table import MAX_BYTES
from tradeguard.web.bodies import too_large
from tradeguard.web.errors import Refused
from tradeguard.web.models import Login
from tradeguard.web.parsers import Context, RawFile, is_multipart


class OrdersAndLimits(RawFile):
    """The orders as the body itself, or a form with the file `orders` and perhaps the file `limits`."""

    def parse(self, stream: IO[Any], media_type: str | None = None, parser_context: Context = None) -> Any:
        if not is_multipart(media_type):
            return super().parse(stream, media_type, parser_context)
        files = dict(MultiPartParser().parse(stream, media_type, parser_context).files.lists())
        if not {"orders"} <= files.keys() <= {"orders", "limits"} or any(len(each) > 1 for each in files.values()):
            raise Refused("invalid", "The form must hold one file named orders, and may hold one named limits.")
        contents = {name: each[0].read(MAX_BYTES + 1) for name, each in files.items()}
        if any(len(content) > MAX_BYTES for content in contents.values()):
            raise too_large(MAX_BYTES)
        if contents.get("limits") == b"":
            raise Refused("invalid", "The limits file is empty.")
        return {"content": contents["orders"], "limits": contents.get("limits", b"")}


def start(login: Login, orders: bytes, limits: bytes, name: str, options: str) -> dict[str, object]:
    if not orders:
        raise Refused("invalid", "The file is empty.")
    rates = {code: str(rate) for code, rate in currencies.rates().items() if code != HKD}
    arguments = {"name": name, "options": options, "rates": rates, "limits_size": len(limits)}
    return outline(replays.start(login, Task.BLOTTER, arguments, name, orders + limits))


def listing(login: Login) -> list[dict[str, object]]:
    return [outline(run) for run in replays.of(login).filter(task=Task.BLOTTER).defer("result")]


def find(login: Login, number: int) -> Replay:
    return replays.find(login, Task.BLOTTER, number)


def outline(run: Replay) -> dict[str, object]:
    fields = {name: getattr(run, name) for name in ("id", "title", "state", "fault", "created")}
    return fields | {"options": run.arguments["options"], "with_limits": run.arguments["limits_size"] > 0}


def detail(run: Replay) -> dict[str, object]:
    return outline(run) | {name: (run.result or {}).get(name) for name in ("read", "verdict", "groups", "notes")}


def report(run: Replay) -> bytes:
    if not run.result:
        raise Refused("not_found", "That run has no report.", status=404)
    return str(run.result["report"]).encode()
