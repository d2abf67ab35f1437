"""Visiting tiles until none has news for another.

Visits come in waves, and each sees only what earlier waves left. Which thread or worker is the faster
therefore changes no bit, and a visit that runs twice finds the same files and writes the same ones.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from ...kernels.runtime.progress import portion, report
from .layout import Layout
from .tiling import Tiling

_FIRST_VISITS = 0.7  # of a step's time


class Turn(NamedTuple):
    """Which files a visit reads and writes."""

    folder: str
    number: int
    versions: dict[int, int]  # how often this tile and its neighbours have left files

    @property
    def is_first(self) -> bool:
        return not self.versions[self.number]

    @property
    def others(self) -> list[int]:
        """The neighbours that have been visited."""
        return [other for other, version in self.versions.items() if version and other != self.number]

    def last(self, kind: str, number: int | None = None) -> str:
        number = self.number if number is None else number
        return f"{self.folder}/{number}-{kind}-{self.versions[number]}"

    def next(self, kind: str) -> str:
        return f"{self.folder}/{self.number}-{kind}-{self.versions[self.number] + 1}"


class Visited(NamedTuple):
    wakes: list[int]  # the neighbours for which there is news
    spent: list[str]  # the files that no later visit will read
    is_done: bool = False  # whatever the others find
    result: Any = None


class Settled(NamedTuple):
    """By tile. Remove the folder when it has been read."""

    folder: str
    turns: dict[int, Turn]
    results: dict[int, Any]


def settle(
    tiling: Tiling, title: str, visit: Callable[..., Visited | None], *arguments: Any, is_uphill: bool = False
) -> Settled:
    """Call `visit(tile, turn, *arguments)`, which returns None if there was nothing new for the tile."""
    folder, layout = tiling.folder(title), tiling.layout
    versions = dict.fromkeys(tiling.numbers, 0)
    near = {
        number: [other for other in layout.neighbours(number) if other in versions] for number in versions
    }
    ranked = sorted(versions, key=lambda number: tiling.mean_heights[number] * (1 if is_uphill else -1))
    rank = {number: place for place, number in enumerate(ranked)}
    due, done, results = set(versions), set(), {}

    def turn_of(number: int) -> Turn:
        return Turn(folder, number, {other: versions[other] for other in (number, *near[number])})

    share = _FIRST_VISITS
    while due:
        wave = _next_wave(sorted(due, key=rank.__getitem__), layout, versions)
        due.difference_update(wave)
        with portion(share):
            outcomes = tiling.some(visit, {number: turn_of(number) for number in wave}, *arguments)
        share = 0.0
        for number, outcome in zip(wave, outcomes):
            if outcome is not None:
                tiling.visits[title] += 1
                versions[number] += 1
                results[number] = outcome.result
                tiling.store.remove(outcome.spent)
                due.update(other for other in outcome.wakes if other in versions)
                if outcome.is_done:
                    done.add(number)
        due -= done
        report(1 - (len(versions) - len(done) if done else len(due)) / len(versions))
    return Settled(folder, {number: turn_of(number) for number in versions}, results)


def _next_wave(due: list[int], layout: Layout, versions: dict[int, int]) -> list[int]:
    """Every tile at first. Then, by rank, those with no tile beside them in the wave to bring news."""
    if not versions[due[0]]:
        return due
    chosen: dict[tuple[int, int], int] = {}
    for number in due:
        row, column = divmod(number, layout.across)
        if not chosen.keys() & {(row - 1, column), (row + 1, column), (row, column - 1), (row, column + 1)}:
            chosen[row, column] = number
    return list(chosen.values())
