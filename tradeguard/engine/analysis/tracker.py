"""Plays commands into a state machine, and keeps the story of each group and account: counters, incidents, causes."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from functools import partial
from itertools import islice

from tradeguard.engine.analysis import subjects
from tradeguard.engine.analysis.accounts.figures import money_figures
from tradeguard.engine.analysis.breakdown import add_cancelled, ask, group_detail
from tradeguard.engine.analysis.incidents import Incidents
from tradeguard.engine.analysis.story import REFUSED, Breakdown, Story, concerned
from tradeguard.engine.analysis.traces import SIZES, Traces
from tradeguard.engine.analysis.trial import Trial, TrialRefused
from tradeguard.engine.analysis.words import exact
from tradeguard.engine.core.machine import StateMachine
from tradeguard.engine.protocol import commands
from tradeguard.engine.protocol.answers import AccountPeak, Peak, Peaks
from tradeguard.engine.protocol.commands import Command
from tradeguard.engine.protocol.events import Event, LevelEvent, RolledEvent
from tradeguard.engine.protocol.numbers import format_time, parse_time
from tradeguard.engine.protocol.reasons import BLOCKS, REASONS
from tradeguard.engine.protocol.replies import Refusal
from tradeguard.engine.protocol.subjects import check_of, holder_of, subject

LONGEST_UNSAMPLED_US = 60_000_000
# Sampling one group costs as much as some dozens of commands, so samples thin out as the day gets long.
MOST_COMMANDS_A_SAMPLE = 1_500
# Explaining a counter reads all the day's trades. So each explanation is charged the number of commands so far.
FREE_EXPLAINING = 2_000_000
EXPLAINING_A_COMMAND = 3
MOST_ACCOUNTS_DRAWN = 200  # unless they are named. The oldest, which are the top of each tree

_SET_UP = frozenset({commands.Limit, commands.Batch, commands.Group, commands.Account, commands.Roll})
_EXPLAINED = ("would_breach", "credit", "account_position")


class DayTracker:
    """`drawn` names the holders whose counters are kept, if not all. With `thorough`, no block goes unexplained."""

    def __init__(
        self, machine: StateMachine, trial: Trial | None = None, drawn: list[str] | None = None, thorough: bool = False
    ) -> None:
        self.machine = machine
        self.start_us = machine.now_us
        self.count = 0
        self.not_run: Counter[str] = Counter()  # by reason, without a trial: what was refused, but not for risk
        self.first_fault: dict[str, str] = {}
        self.incidents: dict[str, Incidents] = defaultdict(Incidents)
        self.owners: dict[str, set[str]] = defaultdict(set)  # a removed account's name is free for another participant
        self._trial, self._drawn, self._thorough = trial or Trial(), drawn, thorough
        self._traces: dict[str, Traces] = defaultdict(Traces)
        self._moments: dict[str, list[Breakdown]] = defaultdict(list)
        self._explained: set[tuple[str, str, str, str]] = set()
        self._explaining = 0
        self._accounts_drawn: dict[str, None] = {}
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
        for name in (*names, *self._accounts_drawn):
            self._sample(name)
        cost = max(len(names) + len(self._accounts_drawn) // 10, 1)
        self._sample_after = self.count + 1 + cost * min(self.count // 150, MOST_COMMANDS_A_SAMPLE)

    def explain(self, holder: str, counter: str, tradable: str, listing: bool = True) -> Breakdown | None:
        """Keep what the counter is made of now."""
        moment = subjects.breakdown(self.machine, holder, counter, tradable, listing)
        if moment:
            self._moments[holder].append(moment)
        return moment

    def stories(self, holders: list[str], only: tuple[str, ...] = ()) -> list[Story]:
        """As things stand. `only` names the counters to draw and explain, if not all."""
        sole = group_detail(self.machine, holders[0]) if len(holders) == 1 else None
        accounts = [each.name for each in map(subject, holders) if each.is_account]
        queries = [commands.Peaks(accounts=accounts)]
        if len(accounts) < len(holders):
            queries.append(commands.Peaks(clearer=sole["clearer"] if sole else None))
        for query in queries:
            if reply := ask(self.machine, query):
                self._take_peaks(reply, set(holders))
        return [self._story(holder, only) for holder in holders]

    def worth_keeping(self) -> list[str]:
        """Every group, and the accounts whose day is drawn."""
        return [*self.machine.group_names(), *self._accounts_drawn]

    def _story(self, holder: str, only: tuple[str, ...]) -> Story:
        self._sample(holder)
        named = subject(holder)
        story: Story = {
            "ptlg": "" if named.is_account else holder,
            "start": format_time(self.start_us),
            "end": format_time(self.machine.now_us),
            **self.incidents[holder].shown(),
            "counters": self._traces[holder].shown(self.start_us, only, self._draws(holder)),
            "moments": [moment for moment in self._moments[holder] if not only or moment["counter"] in only],
        }
        return {**story, "account": named.name, "owners": sorted(self.owners[holder])} if named.is_account else story

    def _open(self) -> None:
        machine = self.machine
        self._choose_accounts()
        self._note_owners(machine.state.accounts.by_name)
        for holder in subjects.all_in(machine):
            if (incidents := subjects.opening_incidents(machine, holder)).breaches:
                self.incidents[holder] = incidents
                for breach in incidents.breaches:
                    self._maybe_explain(holder, breach["counter"], breach["tradable"], "breach")
        if self._trial:
            self._put_on_trial(self._trial.opening(subjects.all_in(machine)))
            self._trial.unlist(machine.state)
            self.take(machine.take_events())
        for holder in self.worth_keeping() if self._drawn is None else self._drawn:
            self._sample(holder)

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
                    if "clearer" in event:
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
            self._put_on_trial(self._trial.after(command, partial(subjects.all_in, machine)))
        self._trial.unlist(machine.state)
        self._choose_accounts()
        self.take(machine.take_events())
        steps = command.commands if isinstance(command, commands.Batch) else [command]
        self._note_owners(step.account for step in steps if isinstance(step, commands.Account))
        for holder in {holder_of(step.ptlg, step.account) for step in steps if isinstance(step, commands.Limit)}:
            self._sample(holder)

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
                self._take_peaks(event)
            for holder in concerned(event):
                self.incidents[holder].take(at, event)
                if event["event"] == "level":
                    self._level(at, holder, event, events)
                elif event["event"] == "refused":
                    counter, tradable = event["counter"] or "", event["tradable"] or ""
                    if counter in SIZES and self._draws(holder):
                        self._traces[holder].add_highest(at, counter, tradable, event["qty"])
                    elif event["reason"] in _EXPLAINED and subject(holder).is_account == ("account" in event):
                        self._maybe_explain(holder, counter, tradable, event["reason"])

    def _level(self, at: int, holder: str, event: LevelEvent, events: list[Event]) -> None:
        counter, tradable, level = event["counter"], event["tradable"] or "", event["level"]
        if level != "breach" and not self._thorough:
            return
        self._traces[holder].of(counter, tradable).add(at, event["value"])
        moment = self._maybe_explain(holder, counter, tradable, level)
        ptlg = event.get("ptlg")
        if (
            moment
            and ptlg
            and any(each["event"] == "cancelled_on_breach" and each.get("ptlg") == ptlg for each in events)
        ):
            gone = [each for each in events if each["event"] == "cancelled" and each["reason"] == "breach"]
            add_cancelled(self.machine, ptlg, moment, exact(event["value"]), gone)
        if level == "breach":
            self._sample(holder)

    def _maybe_explain(self, holder: str, counter: str, tradable: str, cause: str) -> Breakdown | None:
        key = (holder, counter, tradable, cause)
        spent = self._explaining > FREE_EXPLAINING + EXPLAINING_A_COMMAND * self.count
        owed = self._thorough and cause == "breach" and bool(check_of(counter))
        if not owed and (spent or key in self._explained or not self._draws(holder)):
            return None
        if not spent and (counter == "LOSS" or not owed):  # one gap can block thousands of accounts
            self._explaining += self.count
        self._explained.add(key)
        return self.explain(holder, counter, tradable, listing=not spent)

    def _note_owners(self, names: Iterable[str]) -> None:
        for account in filter(None, map(self.machine.state.accounts.by_name.get, names)):
            self.owners[holder_of(account=account.name)].add(account.participant or "")

    def _choose_accounts(self) -> None:
        accounts = self.machine.state.accounts.by_name
        if self._drawn is None and len(self._accounts_drawn) < min(len(accounts), MOST_ACCOUNTS_DRAWN):
            self._accounts_drawn = dict.fromkeys(
                holder_of(account=name) for name in islice(accounts, MOST_ACCOUNTS_DRAWN)
            )

    def _draws(self, holder: str) -> bool:
        if self._drawn is not None:
            return holder in self._drawn
        return not subject(holder).is_account or holder in self._accounts_drawn

    def _sample(self, holder: str) -> None:
        if not self._draws(holder):
            return
        at = self.machine.now_us
        if account := subjects.account_in(self.machine, holder):
            self._traces[holder].sample_figures(at, money_figures(account))
        elif detail := group_detail(self.machine, holder):
            self._traces[holder].sample(at, detail)
        if refused := self.incidents[holder].refused:
            self._traces[holder].add_highest(at, REFUSED, "", refused)

    def _take_peaks(self, said: Peaks | RolledEvent, asked: Collection[str] = ()) -> None:
        rows: list[tuple[str, str, Peak | AccountPeak]] = [
            (each["ptlg"], each["tradable"] or "", each) for each in said["peaks"]
        ]
        rows += [(holder_of(account=each["account"]), "", each) for each in said.get("account_peaks", ())]
        for holder, tradable, peak in rows:
            drawn, key = self._draws(holder), (peak["counter"], tradable)
            if drawn or key in self._traces.get(holder, ()) or (holder in asked and self._drawn is None):
                trace, at = self._traces[holder].of(*key), parse_time(peak["at"])
                trace.set_peak(at, peak["value"])
                if not drawn:  # its limits were never sampled
                    trace.set_limit(at, peak["limit"])
