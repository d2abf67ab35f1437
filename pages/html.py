"""Pieces of a page that needs no other file. Whatever is not `Html` is text, and is escaped."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path


class Html(str):
    """Markup, which is used as it is."""


def tag(name: str, *content: str, **attributes: str) -> Html:
    """An element. `kind` is its class."""
    settings = "".join(
        f' {"class" if key == "kind" else key}="{escape(value)}"' for key, value in attributes.items()
    )
    inside = "".join(part if isinstance(part, Html) else escape(part) for part in content)
    return Html(f"<{name}{settings}>{inside}</{name}>")


def note(text: str) -> Html:
    return tag("p", text, kind="note")


def figures(*items: tuple[Html, str], large: bool = False, key: str = "") -> Html:
    """Drawings with their captions, side by side. Each gets the `key`, since a page break may part them."""
    framed = (tag("figure", drawing, tag("figcaption", caption, key)) for drawing, caption in items)
    return tag("div", *framed, kind="figures large" if large else "figures")


def table(headings: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 1) -> Html:
    """The columns after the first `text_columns` hold numbers."""

    def row(cell: str, values: Sequence[str]) -> Html:
        return tag(
            "tr",
            *(
                tag(cell, value, kind="text" if i < text_columns else "number")
                for i, value in enumerate(values)
            ),
        )

    return tag(
        "table", tag("thead", row("th", headings)), tag("tbody", *(row("td", values) for values in rows))
    )


def page(title: str, *body: Html) -> str:
    style = Html(Path(__file__).with_name("page.css").read_text(encoding="utf-8"))
    settings = Html(
        '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
    )
    head = tag("head", settings, tag("title", title), tag("style", style))
    return "<!DOCTYPE html>\n" + tag("html", head, tag("body", tag("h1", title), *body)) + "\n"
