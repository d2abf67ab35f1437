from __future__ import annotations

from typing import Any

from ..kernels.methods import FLAT_SLOPES, INDEX_FORMS, SLOPE_METHODS, WETNESS_METHODS
from . import parameters as declare
from .nmfdtwi import NmfdTwi
from .run import Run
from .text import tr


def slope_method() -> declare.Parameter:
    about = tr(
        "“method” is the method's own. The others are the steepest way down, the mean over all lower "
        "neighbours, and Horn's slope, as in QGIS's Slope."
    )
    return declare.choice("SLOPE_METHOD", tr("Slope formula"), about, SLOPE_METHODS)


def index_form() -> declare.Parameter:
    about = tr(
        "“standard” is ln(a / tan b). “cell-count” is ln(cells upslope / (tan b + 1)), as in Rousseau et al. "
        "(2005)."
    )
    return declare.choice("FORM", tr("Form of the index"), about, INDEX_FORMS)


class Twi(NmfdTwi):
    ID = "twi"

    def displayName(self) -> str:
        return tr("Wetness index (any method)")

    def help_paragraphs(self) -> list[str]:
        return [
            tr("Maps where land gets wet, ln(a / tan b), from a raw DEM, by any of ten methods."),
            tr(
                "MFD-md (Qin et al. 2011) is the widely cited default. Flux is the most accurate on surfaces "
                "with an exact answer. MFD is classic TOPMODEL, and FD8 and D8 match older GIS workflows."
            ),
            tr(
                "It fills hollows, routes flats and handles edges itself, so every cell with a height gets a "
                "value. Compare values only within one method and cell size."
            ),
        ]

    def method_parameters(self) -> list[Any]:
        return [
            declare.choice(
                "METHOD",
                tr("Method"),
                tr("The routing, contour width and slope formula together."),
                WETNESS_METHODS,
            ),
            *declare.advanced(
                slope_method(),
                declare.choice(
                    "FLAT_SLOPE",
                    tr("Slope on flats"),
                    tr(
                        "“TFD” is the drop to the next lower cell over the way there. “Wolock-McCabe” is "
                        "half the vertical resolution over the cell size."
                    ),
                    FLAT_SLOPES,
                ),
                declare.number(
                    "VERTICAL_RESOLUTION",
                    tr("Vertical resolution (m)"),
                    tr(
                        "For Wolock-McCabe: the step to which heights are rounded, in metres. Empty: "
                        "detected."
                    ),
                    decimals=6,
                ),
                index_form(),
            ),
        ]

    def execute(self, run: Run) -> dict[str, Any]:
        if run["FLAT_SLOPE"] == "TFD":
            run.warn_unused(tr("to TFD slopes"), "VERTICAL_RESOLUTION")
        return super().execute(run)
