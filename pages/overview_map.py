"""The map of where the watersheds lie."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke

from .charts import as_svg, curve_look, hillshade, label_ground_axes
from .findings import Overview
from .html import Html

_WIDTH, _MOST_HEIGHT = 7.5, 4.6  # inches
_MOST_NUMBERED = 100


def overview_map(overview: Overview, outlets: Sequence[tuple[float, float]], drawn: Sequence[int]) -> Html:
    """The watersheds in `drawn` have the looks of the charts' curves, and the others are grey."""
    corner, scale = np.array(overview.box[:2]), np.array(overview.metres_per_unit) / 1000
    across, up = (overview.box[2:] - corner) * scale
    figure = Figure((_WIDTH, min(_MOST_HEIGHT, 1.2 + _WIDTH * up / across)))
    axes = figure.add_subplot(aspect="equal")
    if overview.relief is not None:
        heights, box = overview.relief
        (west, south), (east, north) = (np.reshape(box, (2, 2)) - corner) * scale
        light = np.where(np.isnan(heights), np.nan, hillshade(heights, (east - west, north - south)))
        axes.imshow(light, "gray", vmin=-0.1, vmax=1, extent=(west, east, south, north), interpolation="none")
    for number, (rings, outlet) in enumerate(zip(overview.rings, outlets)):
        colour, dashes = curve_look(drawn.index(number)) if number in drawn else ("#56646f", "solid")
        gap = np.full((1, 2), np.nan)
        line = (np.concatenate([gap, *(piece for ring in rings for piece in (ring, gap))]) - corner) * scale
        place = (outlet - corner) * scale
        axes.plot(*line.T, color=colour, linestyle=dashes, linewidth=1.5)
        axes.plot(*place, "o", color=colour, markeredgecolor="white", zorder=3)
        if len(outlets) <= _MOST_NUMBERED:
            look = {"weight": "bold", "path_effects": [withStroke(linewidth=3, foreground="white")]}
            axes.annotate(str(number + 1), place, (5, 4), textcoords="offset points", zorder=4, **look)
    axes.set(xlim=(0, across), ylim=(0, up))
    label_ground_axes(axes)
    figure.subplots_adjust(0.08, 0.55 / figure.get_figheight(), 0.98, 0.98)
    return as_svg(figure)
