"""The JSON gateway's work for every line. It is apart from the sessions so that it can be compiled."""

from collections import deque
from typing import TYPE_CHECKING, Any, Final

from tradeguard.engine.gateways.rights import ALLOWED, QUERIES
from tradeguard.engine.server.host import Host
from tradeguard.engine.server.service import Done

if TYPE_CHECKING:
    from tradeguard.engine.gateways.jsonl import Session

_CHANGES: Final[frozenset[object]] = ALLOWED - QUERIES


class Dispatcher:
    def __init__(self, host: Host, sessions: "dict[str, list[Session]]") -> None:
        self._host = host
        self._recorder = host.recorder
        self._sessions = sessions
        self._asking: Session | None = None  # whose command is being applied, until it has its reply

    def serve(self, session: "Session", waiting: deque[bytes | None], most: int) -> int:
        """Serve some of the waiting lines, and return how many."""
        reader, take = session.reader, waiting.popleft
        command: Any
        for served in range(1, most + 1):
            command, line = None, take()
            if line is not None and len(line) > 0 and reader.user:
                command, line = reader.read(line)
            if line is not None and type(command) in _CHANGES and not self._host.fault:
                self._asking = session
                done = self._recorder.apply(command, line, reader.user, session, None, None)
                if self._asking is not None:
                    self._asking = None
                    session.say(done.reply)
            elif session.serve_other(command, line):
                reader = session.reader  # a login changes it
            else:
                return served
        return most

    def on_record(self, done: Done) -> None:
        asking = self._asking
        if asking is not None and done.origin is asking:
            self._asking = None
            _send(asking, done.reply_json + b"\n")  # a reply comes before the events that its command caused
        for user, _, lines in done.addressed:
            sessions = self._sessions.get(user)
            if sessions is not None:
                data = lines[0] + b"\n" if len(lines) == 1 else b"\n".join([*lines, b""])
                for session in sessions:
                    _send(session, data)


def _send(session: "Session", data: bytes) -> None:
    held = session.held
    if held:
        held.append(data)  # all that `send` would do, without leaving compiled code
    else:
        session.send(data)
