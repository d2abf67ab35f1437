"""Runs of like cells along rows."""

from __future__ import annotations

import numpy as np

from .grid import Array


def enclosed_runs(flags: Array, longest: int) -> tuple[Array, Array, Array]:
    """The row, first column and length of each run of up to `longest` cells that reaches neither end."""
    rows, columns = np.nonzero(flags[:, 1:] != flags[:, :-1])
    lengths = np.diff(columns)
    is_run = (rows[1:] == rows[:-1]) & flags[rows[:-1], columns[:-1] + 1] & (lengths <= longest)
    return rows[:-1][is_run], columns[:-1][is_run] + 1, lengths[is_run]


def members_of(lengths: Array) -> tuple[Array, Array]:
    """For each member of runs of these lengths, its run and its place in it."""
    run = np.repeat(np.arange(lengths.size), lengths)
    return run, np.arange(run.size) - (np.cumsum(lengths) - lengths)[run]


def value_runs(values: Array) -> tuple[Array, Array]:
    """The value and the length of each run. Counting by runs spares a 64-bit copy of a raster."""
    starts = np.append(0, np.flatnonzero(values[1:] != values[:-1]) + 1)
    return values[starts], np.diff(starts, append=values.size)
