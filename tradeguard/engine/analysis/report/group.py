"""One group's part of the report."""

from decimal import ROUND_HALF_UP, Decimal

from tradeguard.engine.analysis import ways_out
from tradeguard.engine.analysis.report.chart import Span, chart
from tradeguard.engine.analysis.report.markup import Markup, table, tag
from tradeguard.engine.analysis.report.summary import clock, pulled
from tradeguard.engine.analysis.story import REFUSED, Breach, Breakdown, Line, Part, RefusalTally, Share, Story
from tradeguard.engine.analysis.study import Study, Suggestion
from tradeguard.engine.analysis.words import counted, number
from tradeguard.engine.protocol.limits import LIMIT_OF_COUNTER, NO_LIMIT
from tradeguard.engine.protocol.numbers import parse_time

MOST_BREACHES = 12
CHARTS_OPEN = 4
MOST_CHARTS = 30
MOST_ROWS = 10


def usage(peak: Decimal | str, limit: int) -> Decimal:
    """In percent. Anything at all is far over a limit of 0."""
    return Decimal(0) if limit == NO_LIMIT else Decimal(peak) * 100 / (limit or Decimal("0.001"))


def usage_bar(peak: Decimal | str, limit: int) -> Markup | str:
    if limit == NO_LIMIT:
        return "–"
    share = usage(peak, limit)
    tone = "breach" if share > 100 else "warning" if share >= 75 else "notice" if share >= 50 else ""
    text = (
        f"{share.quantize(Decimal('0.1'), ROUND_HALF_UP):,f}%" if limit and share < 10**9 else "Over" if share else "0%"
    )
    return tag(
        "span.usage",
        tag(f"span.bar.{tone}", tag("i", style=f"width:{min(share, Decimal(100)):.0f}%")),
        tag("span", text),
    )


def section(study: Study, story: Story, before: Story | None, anchor: str) -> Markup:
    """`before` is the same group's story without the limits on trial."""
    breaches = story["breaches"]
    return tag(
        "section.group",
        tag("h2", story["ptlg"], " ", badge(story)),
        _charts(study, story, before),
        (_breach(study, story, breach, index == 0) for index, breach in enumerate(breaches[:MOST_BREACHES])),
        len(breaches) > MOST_BREACHES and tag("p.muted", f"And {len(breaches) - MOST_BREACHES:,} more."),
        "pulls" in story and tag("p", pulled(story["pulls"])),
        bool(story["refusals"]) and _refusals(study, story["refusals"]),
        _suggestions([each for each in study.suggestions if each["ptlg"] == story["ptlg"]]),
        id=anchor,
    )


def badge(story: Story) -> Markup:
    if story["breaches"]:
        return tag("span.badge.breach", "Blocked")
    if "pulls" in story:
        return tag("span.badge.warning", "Quotes pulled")
    return tag("span.badge.warning", "Orders refused") if story["refused"] else tag("span.badge.ok", "Clear")


def _breach(study: Study, story: Story, breach: Breach, opened: bool) -> Markup:
    key = (breach["at"], breach["counter"], breach["tradable"])
    moment = next((each for each in story["moments"] if (each["at"], each["counter"], each["tradable"]) == key), None)
    cause = f"That came with {breach['user']}'s order {breach['id']}, to {breach['side']} {breach['series']}. "
    scope = f"Orders in {breach['tradable']} were" if breach["tradable"] else "All the group's orders were"
    until = f"until {clock(study, breach['lifted_at'])}" if breach["lifted_at"] else "from then on"
    return tag(
        "details.card.incident",
        tag(
            "summary",
            tag("span.when", clock(study, breach["at"])),
            tag("strong", breach["label"]),
            f" reached {number(breach['value'])} against a limit of {number(breach['limit'])}",
        ),
        tag(
            "div.body",
            tag("p", cause if breach["id"] else "", f"{scope} refused {until}."),
            moment and _breakdown(study, moment),
        ),
        open="" if opened else None,
    )


def _breakdown(study: Study, moment: Breakdown) -> list[Markup]:
    formula: list[object] = []
    for index, each in enumerate(moment["terms"]):
        formula += [index > 0 and tag("span.sign", "−" if each["sign"] == "-" else "+"), _term(**each)]
    total = _term(
        moment["label"], moment.get("reached") or moment["value"], f"Limit {number(moment['limit'])}", tone="total"
    )
    ways = [way["text"] for way in ways_out.of_counter(moment) if way["kind"] != "unblock"]
    return [
        tag("div.formula", formula, tag("span.sign", "="), total),
        tag("ul.ways", (tag("li", text) for text in ways)) if ways else Markup(),
        tag(
            "div.columns",
            _rows(study, "order", moment["orders"], moment["order_count"], moment["counter"]),
            _rows(study, "cancelled order", moment.get("cancelled", []), moment.get("cancelled_count", 0), ""),
            _rows(study, "trade", moment["trades"], moment["trade_count"], moment["counter"]),
        ),
        tag("div.columns", _shares("Trading ID", moment["users"]), _shares("Series", moment["series"])),
    ]


def _term(label: str, amount: str, note: str, sign: str = "", tone: str = "") -> Markup:
    return tag(f"span.term.{tone}", tag("small", label), tag("b", number(amount)), bool(note) and tag("small", note))


def _rows(study: Study, thing: str, rows: list[Part], count: int, counter: str) -> Markup | None:
    if not rows:
        return None
    which = "latest" if counter == "ORDER_RATE" else "largest"
    noun = "open order" if thing == "order" and counter != "ORDER_RATE" else thing
    title = counted(count, noun) + (f": the {MOST_ROWS} {which}" if count > MOST_ROWS else "")
    cells = (
        [
            clock(study, row["at"]),
            row["user"],
            row["id"],
            f"{row['side'].capitalize()} {row['open'] or row['qty']:,} {row['series']}",
            number(row["amount"]),
        ]
        for row in rows[:MOST_ROWS]
    )
    return tag("div", tag("h3", title), table(title, ["Time", "Trading ID", "Order", "What", "#Adds"], cells))


def _shares(name: str, shares: list[Share]) -> Markup | None:
    if not shares:
        return None
    most = max(abs(Decimal(each["amount"])) for each in shares) or 1
    cells = (
        [
            each["name"],
            tag("span.bar", tag("i", style=f"width:{abs(Decimal(each['amount'])) * 100 / most:.0f}%")),
            number(each["amount"]),
        ]
        for each in shares[:MOST_ROWS]
    )
    return table(f"By {name}", [name, "Share", "#Adds"], cells)


def _refusals(study: Study, refusals: list[RefusalTally]) -> Markup:
    def first(each: RefusalTally) -> str:
        order = each["examples"][0]
        return f"{order['user']}'s {order['id']}: {order['side']} {order['qty']:,} {order['series']}"

    cells = (
        [
            each["text"],
            each["label"],
            number(each["count"]),
            number(each["qty"]),
            clock(study, each["first"]),
            clock(study, each["last"]),
            first(each),
        ]
        for each in refusals
    )
    titles = ["Why", "Counter", "#Orders", "#Contracts", "From", "To", "The first"]
    return tag("div.card", tag("h3", "Orders refused"), table("Orders refused", titles, cells))


def _charts(study: Study, story: Story, before: Story | None) -> list[Markup]:
    span = Span(parse_time(story["start"]) // 1000, parse_time(story["end"]) // 1000, study.tried.timed)
    earlier = {(each["counter"], each["tradable"]): each for each in before["counters"]} if before else {}

    def was(counter: Line) -> Line:
        return earlier.get((counter["counter"], counter["tradable"]), counter)

    def figure(counter: Line) -> Markup:
        blocks = [
            (parse_time(each["at"]) // 1000, parse_time(each["lifted_at"] or story["end"]) // 1000)
            for each in story["breaches"]
            if (each["counter"], each["tradable"]) == (counter["counter"], counter["tradable"])
        ]
        differs = was(counter)["points"] != counter["points"] and any(each["refused"] for each in study.tried.stories)
        limit = "no limit" if counter["limit"] == NO_LIMIT else f"limit {number(counter['limit'])}"
        facts = f"Peak {number(counter['peak'])} {counter['unit']}, {limit}"
        if was(counter)["peak"] != counter["peak"]:
            facts += f". As it was: {number(was(counter)['peak'])}"
        bar = counter["limit"] != NO_LIMIT and usage_bar(counter["peak"], counter["limit"])
        caption = tag("figcaption", tag("strong", counter["label"]), bar, tag("small", facts))
        return tag("figure.card", caption, chart(counter, span, was(counter)["points"] if differs else [], blocks))

    order = list(LIMIT_OF_COUNTER)
    moved = [
        each for each in story["counters"] if (each["points"] or was(each)["points"]) and each["counter"] != REFUSED
    ]
    moved.sort(
        key=lambda each: (
            -usage(each["peak"], each["limit"]),
            order.index(each["counter"]) if each["counter"] in order else -1,
        )
    )
    limited = [each for each in moved if each["limits"]]
    others = [each for each in moved if not each["limits"] and not each["tradable"]]
    parts = []
    if limited:
        parts.append(tag("div.charts", map(figure, limited[:CHARTS_OPEN])))
    if further := limited[CHARTS_OPEN:MOST_CHARTS]:
        title = tag("summary", f"{counted(len(further), 'more counter')}, further from a limit")
        parts.append(tag("details.more", title, tag("div.charts", map(figure, further))))
    if len(limited) > MOST_CHARTS:
        parts.append(
            tag("p.muted", f"The {len(limited) - MOST_CHARTS:,} counters furthest from their limits are not drawn.")
        )
    if others:
        title = tag("summary", f"{counted(len(others), 'counter')} with no limit")
        parts.append(
            tag("details.more", title, tag("div.charts", map(figure, others)), open=None if study.limits else "")
        )
    return parts


def _suggestions(suggestions: list[Suggestion]) -> Markup | None:
    def rows(some: list[Suggestion]) -> Markup:
        cells = (
            [
                each["label"],
                number(each["peak"]),
                number(each["tried"]),
                usage_bar(each["peak"], each["tried"]),
                tag("strong", number(each["value"])),
            ]
            for each in some
        )
        return table("Suggested limits", ["Limit", "#Peak as it was", "#Tried", "Peak of tried", "#Suggested"], cells)

    main = [
        each for each in suggestions if not each["tradable"] or each["tried"] != NO_LIMIT or each["name"] == "MAX_SIZE"
    ]
    rest = [each for each in suggestions if each not in main]
    more = bool(rest) and tag("details.more", tag("summary", counted(len(rest), "more limit")), rows(rest))
    title = tag(
        "div.top", tag("h3", "Suggested limits"), tag("small", "They let all of this flow through, mistakes too.")
    )
    return tag("div.card", title, rows(main), more) if suggestions else None
