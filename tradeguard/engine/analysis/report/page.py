"""The report: one HTML file with no scripts, which loads nothing."""

from base64 import b64encode
from pathlib import Path

from tradeguard.engine.analysis.blotter.reading import Reading
from tradeguard.engine.analysis.report.group import badge, section, usage, usage_bar
from tradeguard.engine.analysis.report.markup import Markup, table, tag
from tradeguard.engine.analysis.report.summary import clock, verdict, worst_first
from tradeguard.engine.analysis.story import Story
from tradeguard.engine.analysis.study import Study
from tradeguard.engine.analysis.suggest import HEADROOM_PERCENT
from tradeguard.engine.analysis.words import number
from tradeguard.engine.protocol.limits import NO_LIMIT
from tradeguard.sheets.writing import Cells, csv_bytes

STATIC = Path(__file__).resolve().parents[3] / "static"
MOST_SECTIONS = 100
MOST_SERIES = 8  # before the rest are folded away
HEAD = Markup(
    '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
    "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">"
)
METHOD = (
    "Orders arrive just as they did in the flow. A real trader who was refused would have acted differently.",
    "A refused order never trades. A block stays unless the flow lifts it, and resting orders still trade through it.",
    "Counters are sampled for drawing, so a brief spike may be missing. Peaks, blocks and refusals are exact.",
    f"A suggested limit is the flow's own peak plus {HEADROOM_PERCENT}%, rounded up. It says what this flow needs, not "
    "what the firm can afford to lose.",
)


def page(study: Study) -> str:
    stories = worst_first(study.tried.stories)
    before = {story["ptlg"]: story for story in study.as_it_was.stories} if study.limits else {}
    shown = [story for story in stories if story["counters"] or story["breaches"] or story["refused"]][:MOST_SECTIONS]
    anchors = {story["ptlg"]: f"group-{index}" for index, story in enumerate(shown, 1)}
    style = Markup((STATIC / "insight" / "report.css").read_text(encoding="utf-8"))
    main = tag(
        "main",
        _heading(study, stories),
        _overview(study, stories, anchors),
        _legend(bool(study.limits)),
        (section(study, story, before.get(story["ptlg"]), anchors[story["ptlg"]]) for story in shown),
        _assumptions(study),
    )
    head = tag("head", HEAD, tag("title", f"What if? {Path(study.flow).name}"), tag("style", style))
    return "<!doctype html>\n" + tag("html", head, tag("body", main), lang="en")


def _heading(study: Study, stories: list[Story]) -> Markup:
    start, end = stories[0]["start"], stories[0]["end"]
    span = (
        f"{start[:10]} {start[11:16]} to {'' if end[:10] == start[:10] else f'{end[:10]} '}{end[11:16]}, Hong Kong time"
    )
    facts = [
        Path(study.flow).name,
        study.limits_file and f"limits from {Path(study.limits_file).name}",
        study.tried.timed and span,
    ]
    breaches = [breach["at"] for story in stories for breach in story["breaches"]]
    refused = sum(story["refused"] for story in stories)
    figures = [
        ("Groups blocked", f"{sum(bool(story['breaches']) for story in stories)} of {len(stories):,}", bool(breaches)),
        ("First block", clock(study, min(breaches)) if breaches else "None", bool(breaches)),
        ("Orders refused", number(refused), bool(refused)),
        ("Orders, amendments and quotes", number(study.tried.orders), False),
    ]
    guessed = any(each.assumed for each in study.series)
    return tag(
        "header",
        tag("p.brand", "TradeGuard · What if?"),
        study.reading and _what_was_read(study.reading),
        tag("h1", verdict(study)),
        tag("p.muted", " · ".join(fact for fact in facts if isinstance(fact, str) and fact)),
        tag(
            "div.figures",
            (tag("div.card", tag("small", name), tag("b.bad" if bad else "b", value)) for name, value, bad in figures),
        ),
        bool(study.notes)
        and tag(
            "p.callout",
            "Some margin rates are guesses. " if guessed else "Some things were assumed or left out. ",
            tag("a", "See what was assumed.", href="#assumed"),
        ),
    )


def _what_was_read(reading: Reading) -> Markup:
    rows = [
        [name, each["kind"].capitalize(), number(each["bought"]), number(each["sold"])]
        for name, each in sorted(reading.series.items())
    ]
    series = table("Series read", ["Series", "Kind", "#Bought", "#Sold"], rows)
    left_out = [tag("li", tag("b", "Left out. "), text) for text in reading.omissions()]
    return tag(
        "section.card",
        tag("div.top", tag("h2", "What was read")),
        tag("ul.notes", tag("li", reading.sentence()), left_out or tag("li", "Nothing was left out.")),
        tag("details.more", tag("summary", f"{len(rows):,} series"), series) if len(rows) > MOST_SERIES else series,
        id="read",
    )


def _overview(study: Study, stories: list[Story], anchors: dict[str, str]) -> Markup:
    def row(story: Story) -> list[object]:
        name, first = story["ptlg"], next(iter(story["breaches"]), None)
        limited = [each for each in story["counters"] if each["limit"] != NO_LIMIT]
        nearest = max(limited, key=lambda each: usage(each["peak"], each["limit"]), default=None)
        return [
            tag("a", name, href=f"#{anchors[name]}") if name in anchors else name,
            badge(story),
            f"{clock(study, first['at'])}, {first['label']}" if first else "–",
            number(story["refused"]),
            nearest["label"] if nearest else "–",
            usage_bar(nearest["peak"], nearest["limit"]) if nearest else "",
        ]

    titles = ["Group", "Outcome", "First block", "#Refused", "Highest against its limit", "Peak of limit"]
    return tag(
        "div.card", tag("div.top", tag("h2", "Groups"), _download(study)), table("Groups", titles, map(row, stories))
    )


def _download(study: Study) -> Markup | None:
    rows: list[Cells] = [
        [each["ptlg"], each["name"], each["value"], *(("N", each["tradable"]) if each["tradable"] else ())]
        for each in study.suggestions
    ]
    href = f"data:text/csv;base64,{b64encode(csv_bytes(rows)).decode()}"
    return tag("a.button", "Save the suggested limits", href=href, download="suggested-limits.csv") if rows else None


def _legend(tried: bool) -> Markup | None:
    keys = {"line": "With these limits", "was": "As it was", "limit": "Limit", "blocked": "Blocked"}
    return tag("p.legend", (tag("span", tag(f"i.{name}"), text) for name, text in keys.items())) if tried else None


def _assumptions(study: Study) -> Markup:
    rates = (
        [
            each.series,
            each.kind.capitalize(),
            ", ".join(dict.fromkeys((each.type, each.class_))),
            number(each.rate),
            each.source,
        ]
        for each in study.series
    )
    return tag(
        "section.group",
        tag("h2", "What was assumed"),
        tag("div.card", tag("ul.notes", (tag("li", note) for note in (*study.notes, *METHOD)))),
        bool(study.series)
        and tag("div.card", table("Series", ["Series", "Kind", "Tradables", "#Margin rate", "Source"], rates)),
        id="assumed",
    )
