"""The report's findings as tables."""

from __future__ import annotations

import numpy as np

from ...files.messages import tr
from ...files.tables import Columns, labelled, stacked
from ...pages.findings import Watershed


def report_tables(results: list[Watershed]) -> list[tuple[str, str, Columns]]:
    """Each output's name, title and columns."""
    indices = [
        ({"zone": result.name, "method": method}, index)
        for result in results
        for method, index in result.indices.items()
    ]
    curves = [
        {
            "zone": np.full(heights.size, result.name, object),
            "height": heights,
            "area": above * result.area,
            "fraction": above,
        }
        for result in results
        for heights, above in [result.hypsometry]
    ]
    return [
        (
            "STATISTICS",
            tr("Watershed statistics"),
            stacked([labelled(index.statistics, **names) for names, index in indices]),
        ),
        (
            "HISTOGRAM",
            tr("Watershed histograms"),
            stacked([labelled(index.histogram, **names) for names, index in indices]),
        ),
        ("HYPSOMETRY", tr("Hypsometric curves"), stacked(curves)),
        (
            "WIDTH_FUNCTION",
            tr("Width functions"),
            stacked([labelled(result.width_function, zone=result.name) for result in results]),
        ),
    ]
