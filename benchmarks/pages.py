"""Prints a table of results, and puts it in its place in the manual."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

DOCS = Path(__file__).resolve().parents[1] / "docs"


def publish(page: str, name: str, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Replace what stands between `<!-- name -->` and `<!-- end -->` in docs/page.md."""
    lines = [headings, ["---"] * len(headings), *rows]
    table = "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)
    print(f"\n## {name}\n\n{table}", flush=True)
    path = DOCS / f"{page}.md"
    place = re.compile(rf"(<!-- {re.escape(name)} -->\n).*?(<!-- end -->)", re.DOTALL)
    text, found = place.subn(
        lambda match: f"{match[1]}\n{table}\n{match[2]}", path.read_text(encoding="utf-8")
    )
    if not found:
        raise LookupError(f"{path} has no place for {name!r}")
    path.write_text(text, encoding="utf-8")


def joined(values: Iterable[float], decimals: int) -> str:
    return " ".join(f"{value:.{decimals}f}" for value in values)
