"""Builds HTML in which any text is escaped unless it is itself markup."""

from collections.abc import Iterable, Sequence
from html import escape


class Markup(str):
    pass


def _inner(child: object) -> str:
    if isinstance(child, str):
        return child if isinstance(child, Markup) else escape(child)
    if isinstance(child, Iterable):
        return "".join(map(_inner, child))
    return "" if child is None or child is False else escape(str(child))


def tag(name: str, *children: object, **attributes: object) -> Markup:
    """`name` may end in classes, as in `td.num`. An attribute's underscores become hyphens."""
    element, *classes = name.split(".")
    attributes = {"class": " ".join(filter(None, classes)) or None, **attributes}
    written = "".join(
        f' {key.replace("_", "-")}="{escape(str(value))}"' for key, value in attributes.items() if value is not None
    )
    return Markup(f"<{element}{written}>{_inner(children)}</{element}>")


def table(name: str, titles: Sequence[str], rows: Iterable[Sequence[object]]) -> Markup:
    """A title that starts with # heads a column of numbers."""
    kinds = [".num" if title.startswith("#") else "" for title in titles]
    head = tag(
        "tr", (tag(f"th{kind}", title.lstrip("#"), scope="col") for kind, title in zip(kinds, titles, strict=True))
    )
    body = (tag("tr", (tag(f"td{kind}", cell) for kind, cell in zip(kinds, row, strict=True))) for row in rows)
    return tag(
        "div.scroll", tag("table", tag("thead", head), tag("tbody", body)), tabindex=0, role="group", aria_label=name
    )
