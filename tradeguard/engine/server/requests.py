"""Control requests: each is applied once, however often it is sent."""

from msgspec.structs import asdict

from tradeguard.engine.journal.state import fingerprint
from tradeguard.engine.protocol.codec import Invalid, decode, encode
from tradeguard.engine.protocol.commands import PASS_A_LOAD, SET_UP, Batch, Command, Kill, Query, SetClock, Stop
from tradeguard.engine.protocol.market_commands import DisconnectClearer
from tradeguard.engine.protocol.numbers import BadValue, parse_time
from tradeguard.engine.protocol.replies import Refusal, invalid, refuse
from tradeguard.engine.server.host import HALTS, Host
from tradeguard.engine.server.service import Done

_RECEIPTS_KEPT = 1_000
STOPPED_INSTEAD = "The engine failed on this Kill Switch. New orders are stopped, but NO open order was cancelled"


def apply_once(
    host: Host, line: bytes, actor: str | None, request_id: str | None = None, outbox: int | None = None
) -> bytes:
    """The reply. Like all output it must wait for the next commit, unless the engine is failing closed."""
    try:
        command = decode(line)
    except Invalid as error:
        return encode(error.reply)
    if host.machine.loading and not host.fault and not isinstance(command, PASS_A_LOAD):
        return encode(refuse("unavailable", "The engine is putting a file in force"))  # the client asks again
    if isinstance(command, Query):
        return host.query(command, actor or "").reply_json
    if actor is None:
        return encode(invalid("This command is not a query, so it needs an actor"))
    if host.fault and (host.deposed or request_id is None or not isinstance(command, HALTS)):
        return encode(refuse("unavailable", host.fault))
    reply = _earlier_reply(host, line, request_id, outbox) or _apply(host, command, line, actor, request_id, outbox)
    if (
        isinstance(command, HALTS)
        and reply.startswith(b'{"ok":true')
        and (missed := host.unreached.get(request_id or ""))
    ):
        reply = reply[:-1] + b',"unreached":%b}' % missed
    if host.fault and not host.deposed and isinstance(command, HALTS):
        host.keep_halts()  # on disk before it is acknowledged
        return reply[:-1] + b',"journaled":false}'
    return reply


def _earlier_reply(host: Host, line: bytes, request_id: str | None, outbox: int | None) -> bytes | None:
    requests = host.state.requests
    if outbox is not None and outbox <= host.state.outbox:
        if outbox in requests and requests[outbox][0] == fingerprint(line):
            return requests[outbox][1]
        text = f"Outbox row {outbox} is out of order: the engine has taken other rows, up to {host.state.outbox}"
        return encode(refuse("outbox_order", text))
    if request_id is not None and request_id in requests:
        known, reply = requests[request_id]
        if known == fingerprint(line):
            return reply
        return encode(refuse("request_id_reused", f"The request id {request_id} was used for another command"))
    return None


def _apply(host: Host, command: Command, line: bytes, actor: str, request_id: str | None, outbox: int | None) -> bytes:
    if isinstance(command, SetClock):
        return encode(refuse("forbidden", "The engine sets its own clock"))
    if command.at is not None:
        if not host.options.manual_clock:
            return encode(refuse("forbidden", "The engine stamps the time: `at` needs its --manual-clock"))
        try:
            host.state.now_us = max(host.state.now_us, parse_time(command.at))
        except BadValue as error:
            return encode(invalid(str(error)))
    loads, date = [*host.machine.state.loads.values()], host.state.date
    done = host.apply(command, line, actor, None, request_id, outbox)
    host.litter += [load for load in loads if load not in host.machine.state.loads.values()]
    if isinstance(command, HALTS):
        _note_unreached(host, done, request_id or "")
    if isinstance(command, Batch) and command.load is not None and host.state.date == date:
        host.loader = actor
    elif isinstance(command, (*SET_UP, Batch, DisconnectClearer)):
        host.tell(lambda service: service.on_access_change())
    elif isinstance(command, Kill) and isinstance(done.reply, Refusal) and done.reply.reason == "set_aside":
        stop = Stop(**asdict(command) | {"note": None})
        if host.apply(stop, encode(stop), actor).reply.ok:
            return encode(refuse("set_aside", STOPPED_INSTEAD))
    return done.reply_json


def _note_unreached(host: Host, done: Done, request_id: str) -> None:
    """The state machine knows nothing of connections, so this part of a receipt is not in the journal's reply."""
    missed = {name: count for service in host.services for name, count in service.unreached(done.events).items()}
    host.unreached.delete(request_id)
    if missed:
        host.unreached.put(request_id, encode(missed))
        if len(host.unreached) > _RECEIPTS_KEPT:
            host.unreached.delete(next(iter(host.unreached)))
        where = ", ".join(f"{count:,} at {name}" for name, count in missed.items())
        text = f"A button of {done.actor} could not reach every order: {where}. To cancel them now, call there"
        host.note({"event": "venue", "alert": "breach", "text": text})
