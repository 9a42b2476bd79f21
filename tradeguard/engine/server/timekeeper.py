"""What the primary does when the machine's clock steps: it alerts, waits, and then takes the new time."""

from datetime import timedelta

from tradeguard.engine.protocol.codec import encode
from tradeguard.engine.protocol.commands import SetClock
from tradeguard.engine.protocol.events import AlertLevel
from tradeguard.engine.protocol.monitoring import ServiceHealth
from tradeguard.engine.protocol.numbers import format_time
from tradeguard.engine.server.clock import CLOCK, SECOND, STEP_US
from tradeguard.engine.server.host import Host
from tradeguard.engine.server.service import ENGINE, Service

LOOK_SECONDS = 0.1


def _in_words(step_us: int) -> str:
    length = timedelta(seconds=round(abs(step_us) / SECOND))
    return f"{length} {'ahead of' if step_us > 0 else 'behind'}"


class Timekeeper(Service):
    def __init__(self, host: Host) -> None:
        super().__init__(host)
        self._gained = host.table("clock")  # by business date: how far the engine's time was moved in it
        self._told_us = 0

    def start(self) -> None:
        ahead_us = self.host.state.now_us - CLOCK.now_us()
        if ahead_us > 0:
            CLOCK.move(ahead_us)  # or windows would stand still until the clock had caught up
        if ahead_us > STEP_US and abs(CLOCK.step_us) > STEP_US:
            self._take_step(f"The machine's clock is {_in_words(CLOCK.step_us)} the journal's last time.")
        self.host.loop.every(LOOK_SECONDS, self._look)

    def health(self) -> ServiceHealth:
        gained_us = self._gained.get(self.host.state.date or "", 0)
        return {"clock": {"step": round(CLOCK.step_us / SECOND), "gained": round(gained_us / SECOND)}}

    def _look(self) -> None:
        CLOCK.look()
        step_us, wait = CLOCK.step_us, self.host.options.clock_wait
        if step_us != self._told_us:
            self._told_us = step_us
            if step_us:
                self._tell(
                    "breach",
                    f"The clock of the engine's machine has stepped, and is {_in_words(step_us)} the engine's time. "
                    f"If it is wrong, put it right: the engine keeps its own time for {wait} s, and then takes this",
                )
            else:
                self._tell("info", "The clock of the engine's machine agrees with the engine's time again")
        if CLOCK.step_has_lasted(wait) and not self.host.fault:
            self._take_step(f"The machine's clock has stayed {_in_words(step_us)} the engine's time.")

    def _take_step(self, why: str) -> None:
        host, step_us = self.host, CLOCK.step_us
        to_us = CLOCK.now_us() + step_us
        if not host.submit(encode(SetClock(to=format_time(to_us))), ENGINE).reply.ok:
            return
        CLOCK.move(step_us)
        host.state.now_us, self._told_us = to_us, 0
        date = host.state.date or ""
        gained_us = self._gained.get(date, 0) + step_us
        self._gained.clear()
        self._gained.put(date, gained_us)
        # Recovery takes the time from a batch's last record, which must therefore bear the new one.
        self._tell("warning", f"{why} The engine has taken the clock's time. Its windows slide on undisturbed")

    def _tell(self, level: AlertLevel, text: str) -> None:
        self.host.note({"event": "clock_step", "alert": level, "text": text})
