"""What if? Limits tried on a stored day."""

from decimal import Decimal
from typing import NotRequired

from django.conf import settings

from tradeguard.engine.analysis import archive, ways_out
from tradeguard.engine.analysis.story import Breakdown, IncidentList, Line, Points, Story, WayOut, differ
from tradeguard.engine.protocol.limits import NO_LIMIT, label
from tradeguard.engine.protocol.subjects import holder_of, spec_of
from tradeguard.insight import processes, replays
from tradeguard.insight.models import Replay, Task
from tradeguard.limits.selectors import group_names
from tradeguard.ptlg.models import Account
from tradeguard.sheets.limits_file import LimitCommand
from tradeguard.web.models import Login

MOST_CHARTS = 12  # of a group
MOST_LIMITS_SHOWN = 1_000


class TriedLine(Line):
    was: Points


class TriedMoment(Breakdown):
    ways_out: list[WayOut]


class TriedGroup(IncidentList):
    """A story as the page shows it."""

    ptlg: str
    account: NotRequired[str]
    owners: NotRequired[list[str]]
    start: str
    end: str
    actual: NotRequired[IncidentList]
    differs: bool
    counters: list[TriedLine]
    moments: list[TriedMoment]


def start(login: Login, date: object, limits: list[LimitCommand], title: str) -> dict[str, object]:
    day = replays.stored_day(date, replays.stored_days())
    accounts = sorted(Account.objects.restrict(login).values_list("name", flat=True))
    arguments = {"date": day, "groups": sorted(group_names(login)), "accounts": accounts, "limits": limits}
    only = {"participants": replays.participants_of(login)}
    return outline(replays.start(login, Task.WHAT_IF, arguments | only, title))


def listing(login: Login) -> dict[str, object]:
    runs = replays.of(login).filter(task=Task.WHAT_IF).defer("result")
    return {"days": replays.stored_days(), "runs": [outline(run) for run in runs]}


def find(login: Login, number: int) -> Replay:
    return replays.find(login, Task.WHAT_IF, number)


def outline(run: Replay) -> dict[str, object]:
    fields = {name: getattr(run, name) for name in ("id", "title", "state", "percent", "fault", "created")}
    return fields | {"date": run.arguments["date"], "limit_count": len(run.arguments["limits"])}


def detail(run: Replay) -> dict[str, object]:
    limits: list[LimitCommand] = run.arguments["limits"]
    shown = [{**each, "label": label(each["name"], each.get("tradable", ""))} for each in limits[:MOST_LIMITS_SHOWN]]
    tried = {
        (holder_of(each.get("ptlg"), each.get("account")), each["name"], each.get("tradable", "")) for each in limits
    }
    result = run.result or {}  # a run of 1.0.0 has only groups
    days = {
        kind: sorted(
            (_group(story, run.arguments["date"], tried) for story in result.get(kind, ())),
            key=lambda each: (not each["differs"], not each["breaches"], -each["refused"]),
        )
        for kind in ("groups", "accounts")
    }
    absent = {each["ptlg"] for each in limits if "ptlg" in each} - {each["ptlg"] for each in days["groups"]}
    absent = absent.union(result.get("absent", ())) if result else set()
    changed = result.get("accounts_changed", 0)
    return outline(run) | days | {"limits": shown, "accounts_changed": changed, "absent": sorted(absent)}


def _group(story: Story, date: str, tried: set[tuple[str, str, str]]) -> TriedGroup:
    holder, differs = holder_of(story["ptlg"], story.get("account")), differ(story, story["actual"])
    breached = {(each["counter"], each["tradable"]) for each in story["breaches"]}

    def matters(counter: str, tradable: str) -> bool:
        spec = spec_of(counter)
        return (counter, tradable) in breached or (spec is not None and (holder, spec.name, tradable) in tried)

    limited = [each for each in story["counters"] if _moved(each) and matters(each["counter"], each["tradable"])]
    limited.sort(
        key=lambda each: each["limit"] != NO_LIMIT and (Decimal(each["peak"]) + 1) / (each["limit"] + 1), reverse=True
    )
    before = _as_it_was(holder, date) if differs and limited else {}
    return {
        **story,
        "differs": differs,
        "counters": [
            {**each, "was": before.get((each["counter"], each["tradable"]), [])} for each in limited[:MOST_CHARTS]
        ],
        "moments": [
            {**each, "ways_out": ways_out.of_counter(each)} for each in story["moments"] if each["level"] == "breach"
        ],
    }


def _moved(line: Line) -> bool:
    """A group that is not drawn has no points, but has the peak of each counter that breached."""
    return bool(line["points"] or line["peak_at"])


def _as_it_was(holder: str, date: str) -> dict[tuple[str, str], Points]:
    """The day's own lines, where Why? has them at hand."""
    story = archive.load(settings.DATA_DIR, date, holder)
    if story is None and date == replays.stored_days()[0]:
        story = processes.ask_follower({"date": date, "holder": holder, "counter": None}).get("story")
    return {(each["counter"], each["tradable"]): each["points"] for each in story["counters"]} if story else {}
