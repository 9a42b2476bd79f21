"""Plays commands into a state machine, and keeps each group's story: its counters, its incidents and their causes."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Sequence

from tradeguard.engine.analysis.breakdown import add_cancelled, ask, breakdown, group_detail
from tradeguard.engine.analysis.incidents import Incidents
from tradeguard.engine.analysis.story import REFUSED, Breakdown, Story
from tradeguard.engine.analysis.traces import SIZES, Traces
from tradeguard.engine.analysis.trial import Trial, TrialRefused
from tradeguard.engine.analysis.words import exact
from tradeguard.engine.core.machine import StateMachine
from tradeguard.engine.protocol import commands
from tradeguard.engine.protocol.answers import Peak
from tradeguard.engine.protocol.commands import Command
from tradeguard.engine.protocol.events import Event, LevelEvent
from tradeguard.engine.protocol.numbers import format_time, parse_time
from tradeguard.engine.protocol.reasons import BLOCKS, REASONS
from tradeguard.engine.protocol.replies import Refusal

LONGEST_UNSAMPLED_US = 60_000_000
# Sampling one group costs as much as some dozens of commands, so samples thin out as the day gets long.
MOST_COMMANDS_A_SAMPLE = 1_500
# Explaining a counter reads all the day's trades. So each explanation is charged the number of commands so far.
FREE_EXPLAINING = 2_000_000
EXPLAINING_A_COMMAND = 3

_SET_UP = frozenset({commands.Limit, commands.Batch, commands.Group, commands.Roll})


class DayTracker:
    """`drawn` names the groups whose counters are kept, if not all. With `thorough`, no breach goes unexplained."""

    def __init__(
        self, machine: StateMachine, trial: Trial | None = None, drawn: list[str] | None = None, thorough: bool = False
    ) -> None:
        self.machine = machine
        self.start_us = machine.now_us
        self.count = 0
        self.not_run: Counter[str] = Counter()  # by reason, without a trial: what was refused, but not for risk
        self.first_fault: dict[str, str] = {}
        self.incidents: dict[str, Incidents] = defaultdict(Incidents)
        self._trial, self._drawn, self._thorough = trial or Trial(), drawn, thorough
        self._traces: dict[str, Traces] = defaultdict(Traces)
        self._moments: dict[str, list[Breakdown]] = defaultdict(list)
        self._explained: set[tuple[str, str, str, str]] = set()
        self._explaining = 0
        self._refused_amendments: set[tuple[str, str, int | None]] = set()
        self._sample_after = self._sample_by = 0
        self._open()

    def play(self, batch: Sequence[Command], times: Sequence[int]) -> None:
        """`times` must not fall."""
        start = 0
        while start < len(batch):
            if self.count >= self._sample_after or times[start] >= self._sample_by:
                self.sample()
                self._sample_by = times[start] + LONGEST_UNSAMPLED_US
            end = min(start + self._sample_after - self.count, bisect_left(times, self._sample_by, start))
            self._apply(batch[start:end], times[start:end])
            self.count += end - start
            start = end

    def sample(self) -> None:
        names = [view["ptlg"] for view in self.machine.take_changed()] if self._drawn is None else self._drawn
        for name in names:
            self._sample_group(name)
        self._sample_after = self.count + 1 + max(len(names), 1) * min(self.count // 150, MOST_COMMANDS_A_SAMPLE)

    def explain(self, ptlg: str, counter: str, tradable: str) -> Breakdown | None:
        """Keep what the counter is made of now."""
        moment = breakdown(self.machine, ptlg, counter, tradable)
        if moment:
            self._moments[ptlg].append(moment)
        return moment

    def stories(self, names: list[str], only: tuple[str, ...] = ()) -> list[Story]:
        """As things stand. `only` names the counters to draw and explain, if not all."""
        sole = group_detail(self.machine, names[0]) if len(names) == 1 else None
        if reply := ask(self.machine, commands.Peaks(clearer=sole["clearer"] if sole else None)):
            self._take_peaks(reply["peaks"])
        return [self._story(name, only) for name in names]

    def _story(self, ptlg: str, only: tuple[str, ...]) -> Story:
        self._sample_group(ptlg)
        return {
            "ptlg": ptlg,
            "start": format_time(self.start_us),
            "end": format_time(self.machine.now_us),
            **self.incidents[ptlg].shown(),
            "counters": self._traces[ptlg].shown(self.start_us, only, self._draws(ptlg)),
            "moments": [moment for moment in self._moments[ptlg] if not only or moment["counter"] in only],
        }

    def _open(self) -> None:
        machine = self.machine
        for name in machine.group_names():
            if (detail := group_detail(machine, name)) and detail["breaches"]:
                self.incidents[name].open_with(machine.now_us, detail)
                for breach in self.incidents[name].breaches:
                    self._maybe_explain(name, breach["counter"], breach["tradable"], "breach")
        if self._trial:
            self._put_on_trial(self._trial.opening(machine.group_names()))
            self._trial.unlist(machine.state)
            self.take(machine.take_events())
        for name in machine.group_names():
            self._sample_group(name)

    def _apply(self, batch: Sequence[Command], times: Sequence[int]) -> None:
        """Every command of the day passes through this loop."""
        apply, take_events, refused_amendments = self.machine.apply, self.machine.take_events, self._refused_amendments
        set_up, incidents, untried = _SET_UP, self.incidents, not self._trial
        for command, at in zip(batch, times, strict=True):
            if type(command) in set_up:
                self._set_up(command, at)
                continue
            if refused_amendments and self._never_reached_the_venue(command):
                continue
            reply = apply(command, at)
            if type(reply) is Refusal and (untried or type(command) is commands.Amend):
                self._refused(command, reply)
            if events := take_events():
                for event in events:
                    if "ptlg" in event:
                        if len(events) == 1 and event["event"] == "refused" and event["reason"] in BLOCKS:
                            incidents[event["ptlg"]].refusal(at, event)  # a flood of these must be quick
                        else:
                            self.take(events)
                        break

    def _set_up(self, command: Command, at: int) -> None:
        machine = self.machine
        reply = machine.apply(self._trial.pinned(command), at)
        if isinstance(reply, Refusal):
            self._refused(command, reply)
        elif self._trial and not isinstance(command, commands.Limit):
            self._put_on_trial(self._trial.after(command, machine.group_names()))
        self._trial.unlist(machine.state)
        self.take(machine.take_events())
        steps = command.commands if isinstance(command, commands.Batch) else [command]
        for name in {step.ptlg for step in steps if isinstance(step, commands.Limit) and step.ptlg}:
            self._sample_group(name)

    def _put_on_trial(self, limits: commands.Batch) -> None:
        reply = self.machine.apply(limits)
        if isinstance(reply, Refusal):
            raise TrialRefused(f"The engine refuses these limits: {reply.text}.")

    def _refused(self, command: Command, reply: Refusal) -> None:
        if not REASONS[reply.reason].rule:
            self.not_run[reply.reason] += 1
            self.first_fault.setdefault(reply.reason, reply.text)
        elif type(command) is commands.Amend and self._trial and self.machine.external:
            self._refused_amendments.add((command.user, command.id, command.qty))

    def _never_reached_the_venue(self, command: Command) -> bool:
        """Whether this is an outside venue's answer to an amendment that the tried limits refused."""
        if type(command) is not commands.Amended:
            return False
        key = (command.user, command.id, command.qty)
        found = key in self._refused_amendments
        self._refused_amendments.discard(key)
        return found

    def take(self, events: list[Event]) -> None:
        at = self.machine.now_us
        for event in events:
            if event["event"] == "rolled":
                self._take_peaks(event["peaks"])
            if "ptlg" in event:
                self.incidents[event["ptlg"]].take(at, event)
            if event["event"] == "level":
                self._level(at, event, events)
            elif event["event"] == "refused":
                ptlg, counter, tradable = event["ptlg"], event["counter"] or "", event["tradable"] or ""
                if counter in SIZES and self._draws(ptlg):
                    self._traces[ptlg].add_highest(at, counter, tradable, event["qty"])
                elif event["reason"] == "would_breach":
                    self._maybe_explain(ptlg, counter, tradable, "would_breach")

    def _level(self, at: int, event: LevelEvent, events: list[Event]) -> None:
        ptlg, counter, tradable, level = event["ptlg"], event["counter"], event["tradable"] or "", event["level"]
        if level != "breach" and not self._thorough:
            return
        self._traces[ptlg].of(counter, tradable).add(at, event["value"])
        moment = self._maybe_explain(ptlg, counter, tradable, level)
        if moment and any(each["event"] == "cancelled_on_breach" and each["ptlg"] == ptlg for each in events):
            gone = [each for each in events if each["event"] == "cancelled" and each["reason"] == "breach"]
            add_cancelled(self.machine, ptlg, moment, exact(event["value"]), gone)
        if level == "breach":
            self._sample_group(ptlg)

    def _maybe_explain(self, ptlg: str, counter: str, tradable: str, cause: str) -> Breakdown | None:
        key = (ptlg, counter, tradable, cause)
        if not (self._thorough and cause == "breach"):
            spent = self._explaining > FREE_EXPLAINING + EXPLAINING_A_COMMAND * self.count
            if spent or key in self._explained or not self._draws(ptlg):
                return None
            self._explaining += self.count
        self._explained.add(key)
        return self.explain(ptlg, counter, tradable)

    def _draws(self, ptlg: str) -> bool:
        return self._drawn is None or ptlg in self._drawn

    def _sample_group(self, ptlg: str) -> None:
        if self._draws(ptlg) and (detail := group_detail(self.machine, ptlg)):
            traces, at = self._traces[ptlg], self.machine.now_us
            traces.sample(at, detail)
            if refused := self.incidents[ptlg].refused:
                traces.add_highest(at, REFUSED, "", refused)

    def _take_peaks(self, peaks: list[Peak]) -> None:
        for peak in peaks:
            traces, key = self._traces[peak["ptlg"]], (peak["counter"], peak["tradable"] or "")
            drawn, at = self._draws(peak["ptlg"]), parse_time(peak["at"])
            if drawn or key in traces:
                traces.of(*key).set_peak(at, peak["value"])
                if not drawn:  # it has breached, and its limits were never sampled
                    traces.of(*key).set_limit(at, peak["limit"])
