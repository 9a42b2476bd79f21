"""The report's findings in a few lines."""

from tradeguard.engine.analysis.blotter.reading import Reading
from tradeguard.engine.analysis.flow_file import UNTIMED_BEFORE_US
from tradeguard.engine.analysis.story import Pulls, Story
from tradeguard.engine.analysis.study import Study
from tradeguard.engine.analysis.words import counted, number
from tradeguard.engine.protocol.numbers import parse_time

MOST_LINES = 12
MOST_SERIES = 8


def clock(study: Study, at: str | None) -> str:
    """Hong Kong's time, with the date where the flow has several."""
    if not at or parse_time(at) < UNTIMED_BEFORE_US:
        return "–"
    story = study.tried.stories[0]
    return at[11:19] if story["start"][:10] == story["end"][:10] else f"{at[:10]} {at[11:19]}"


def verdict(study: Study) -> str:
    stories = study.tried.stories
    blocked, refused = sum(bool(story["breaches"]) for story in stories), sum(story["refused"] for story in stories)
    if not (study.limits or blocked or refused):
        return f"No limits were tried. The report suggests some, from {counted(study.tried.orders, 'order')}."
    if not (blocked or refused) and any("pulls" in story for story in stories):
        return "Nothing would have been blocked or refused, but quotes would have been pulled."
    if not (blocked or refused):
        return f"Nothing would have been blocked, and none of {counted(study.tried.orders, 'order')} refused."
    orders = f"{refused:,} of {counted(study.tried.orders, 'order')}"
    if not blocked:
        return f"Nothing would have been blocked, but {orders} would have been refused."
    groups = f"{blocked} of {len(stories)} groups" if len(stories) > 1 else "The group"
    return f"{groups} would have been blocked, and {orders} refused."


def pulled(pulls: Pulls) -> str:
    return f"Quotes were pulled {counted(pulls['count'], 'time')}. The first: {pulls['text']}."


def worst_first(stories: list[Story]) -> list[Story]:
    return sorted(stories, key=lambda story: (not story["breaches"], -story["refused"], story["ptlg"]))


def _what_was_read(reading: Reading) -> list[str]:
    series = [
        f"  {name}, a {each['kind']}: {each['bought']:,} bought and {each['sold']:,} sold."
        for name, each in sorted(reading.series.items())
    ]
    more = ["  The report has more."] if len(series) > MOST_SERIES else []
    left_out = [f"Left out: {text[0].lower()}{text[1:]}" for text in reading.omissions()] or ["Nothing was left out."]
    return [reading.sentence(), *series[:MOST_SERIES], *more, *left_out]


def as_json(study: Study) -> dict[str, object]:
    groups = [
        {
            "ptlg": story["ptlg"],
            "refused": story["refused"],
            "breaches": [
                {"at": each["at"], "counter": each["counter"], "tradable": each["tradable"], "label": each["label"]}
                | {"value": each["value"], "limit": each["limit"]}
                for each in story["breaches"]
            ],
        }
        for story in worst_first(study.tried.stories)
    ]
    read = study.reading and study.reading.as_json()
    return {"read": read, "verdict": verdict(study), "groups": groups, "notes": study.notes}


def summary(study: Study) -> str:
    lines = []
    for story in worst_first(study.tried.stories):
        for breach in story["breaches"][:3]:
            when = f" at {clock(study, breach['at'])}" if study.tried.timed else ""
            amounts = f"{number(breach['value'])} against {number(breach['limit'])}"
            lines.append(f"  {story['ptlg']}: blocked{when}. {breach['label']} was {amounts}.")
        if "pulls" in story:
            lines.append(f"  {story['ptlg']}: {pulled(story['pulls'])}")
        if story["refused"]:
            reasons: dict[str, int] = {}
            for each in story["refusals"]:
                reasons[each["text"].lower()] = reasons.get(each["text"].lower(), 0) + each["count"]
            why = "; ".join(f"{text}: {count:,}" for text, count in reasons.items())
            lines.append(f"  {story['ptlg']}: {counted(story['refused'], 'order')} refused ({why}).")
    more = ["  The report has more."] if len(lines) > MOST_LINES else []
    read = _what_was_read(study.reading) if study.reading else []
    return "\n".join([verdict(study), *lines[:MOST_LINES], *more, *read, *(f"Note: {note}" for note in study.notes)])
