"""The watershed report: the comparison, then each watershed, then the settings and methods."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..files.frame import spatial_reference
from ..files.messages import tr
from ..files.version import VERSION
from ..kernels import methods
from ..kernels.runtime.progress import report
from .chart_pages import largest
from .charts import Curve, legend, line_chart, steps, wetness_map
from .findings import Study, Watershed
from .html import Html, figures, note, page, table, tag
from .references import REFERENCES

_SMALL_CHART = 3.8  # inches


def report_page(results: list[Watershed], failures: Mapping[str, str], study: Study) -> str:
    # One colour scale for each method, so that the maps of two watersheds can be compared.
    limits = {}
    for method in study.methods:
        low, high = np.median([result.indices[method].limits for result in results], axis=0)
        limits[method] = float(low), float(high)
    sections = []
    for number, result in enumerate(results, 1):
        sections.append(_watershed(number, result, limits))
        report(number / len(results))
    return page(
        study.title,
        note(
            tr("Watersheds: {count:,}. Elevation model: “{name}”.").format(
                count=len(results), name=study.dem_name
            )
        ),
        *(
            tag("p", tr("“{name}” failed. {reason}").format(name=name, reason=reason), kind="warning")
            for name, reason in failures.items()
        ),
        *_comparison(results, study),
        *sections,
        tag("section", *_settings(study), *_methods(study)),
    )


def _shares(result: Watershed, method: str) -> Curve:
    histogram = result.indices[method].histogram
    return steps(histogram.lower, histogram.upper, 100 * histogram.fraction)


def _statistics(results: list[Watershed], with_names: bool) -> Html:
    columns = {
        "minimum": tr("Minimum"),
        "maximum": tr("Maximum"),
        "mean": tr("Mean"),
        "median": tr("Median"),
        "std_dev": tr("Standard deviation"),
        "skewness": tr("Skewness"),
        "pearson_skewness": tr("Pearson's skewness"),
    }
    rows = [
        [
            result.name,
            method,
            f"{index.statistics.cells.item():,}",
            *(f"{getattr(index.statistics, name).item():.2f}" for name in columns),
        ]
        for result in results
        for method, index in result.indices.items()
    ]
    first = 0 if with_names else 1
    return table(
        [tr("Watershed"), tr("Method"), tr("Cells"), *columns.values()][first:],
        [row[first:] for row in rows],
        2 - first,
    )


def _comparison(results: list[Watershed], study: Study) -> list[Html]:
    overview = table(
        [
            tr("Watershed"),
            tr("Area (km²)"),
            tr("Lowest (m)"),
            tr("Highest (m)"),
            tr("Longest flow (km)"),
            tr("Filled (m³)"),
            tr("Deepest fill (m)"),
            tr("Outlet x"),
            tr("Outlet y"),
        ],
        [
            [
                tag("a", result.name, href=f"#watershed-{number}"),
                f"{result.area / 1e6:,.3f}",
                *(f"{height:,.1f}" for height in result.hypsometry[0][[0, -1]]),
                f"{result.longest_distance / 1000:,.2f}",
                f"{result.filled_volume:,.0f}",
                f"{result.deepest_fill:,.1f}",
                *(f"{coordinate:.8g}" for coordinate in result.outlet),
            ]
            for number, result in enumerate(results, 1)
        ],
    )
    chosen, remark = largest(np.array([result.area for result in results]))
    drawn = [results[i] for i in chosen]
    histograms = [
        (
            line_chart(
                [_shares(result, method) for result in drawn],
                tr("Wetness index"),
                tr("Share of the area (%)"),
            ),
            tr("Histograms of the {} index.").format(method),
        )
        for method in study.methods
    ]
    relief = [
        (100 * above, np.linspace(0, 100, above.size)) for _, above in (result.hypsometry for result in drawn)
    ]
    reach = [
        (result.width_function.upper / 1000, 100 * np.cumsum(result.width_function.area) / result.area)
        for result in drawn
    ]
    return [
        tag("h2", tr("Comparison")),
        overview,
        figures(
            *histograms,
            (
                line_chart(relief, tr("Area above (%)"), tr("Height (% of the relief)")),
                tr("Hypsometric curves."),
            ),
            (
                line_chart(reach, tr("Flow distance to the outlet (km)"), tr("Area within (%)")),
                tr("Cumulative width functions."),
            ),
            large=True,
        ),
        legend([result.name for result in drawn]),
        remark,
        tag("h3", tr("Statistics of the wetness index")),
        _statistics(results, with_names=True),
    ]


def _watershed(number: int, result: Watershed, limits: Mapping[str, tuple[float, float]]) -> Html:
    maps = [
        (
            wetness_map(
                index.picture, limits[method], result.relief, result.picture_size, result.outlet_in_picture
            ),
            tr("The {} index over a hillshade. The dot is the outlet.").format(method),
        )
        for method, index in result.indices.items()
    ]
    (heights, above), belts = result.hypsometry, result.width_function
    histograms = line_chart(
        [_shares(result, method) for method in result.indices],
        tr("Wetness index"),
        tr("Share of the area (%)"),
        _SMALL_CHART,
    )
    hypsometry = line_chart(
        [(100 * above, heights)], tr("Area above (%)"), tr("Height (m)"), _SMALL_CHART, from_zero=False
    )
    widths = line_chart(
        [steps(belts.lower / 1000, belts.upper / 1000, belts.width)],
        tr("Flow distance to the outlet (km)"),
        tr("Width (m)"),
        _SMALL_CHART,
    )
    return tag(
        "section",
        tag(
            "h2",
            tr("Watershed {}").format(result.name) if result.name.isdecimal() else result.name,
            id=f"watershed-{number}",
        ),
        *(tag("p", warning, kind="warning") for warning in result.warnings),
        figures(*maps, large=True),
        figures(
            (histograms, Html(tag("div", tr("Histograms.")) + legend(list(result.indices)))),
            (hypsometry, tr("Hypsometric curve.")),
            (widths, tr("Width function.")),
        ),
        _statistics([result], with_names=False),
    )


def _settings(study: Study) -> list[Html]:
    def as_text(value: Any) -> str:
        return (
            ", ".join(value)
            if isinstance(value, tuple)
            else f"{value:g}"
            if isinstance(value, float)
            else str(value)
        )

    rows = [[label, as_text(value)] for label, value in study.settings.items() if value is not None]
    rows.append([tr("Metres in one unit of height"), f"{study.z_factor:g}"])
    rows.append([tr("CRS"), spatial_reference(study.crs).GetName() if study.crs else tr("None")])
    return [tag("h2", tr("Settings")), table([tr("Setting"), tr("Value")], rows, 2)]


def _methods(study: Study) -> list[Html]:
    sentences = [tr("Terrain was analysed with Downslope {} for QGIS.").format(VERSION)]
    if study.burning:
        sentences.append(
            tr(
                "Mapped water was burnt into the elevation model by the {0} method, after {source}, with a "
                "buffer of {1:g} cells, a smooth drop of {2:g} m and a sharp drop of {3:g} m. Slopes were "
                "taken from the unburnt model."
            ).format(*study.burning, source=methods.BURN_METHODS[study.burning[0]])
        )
    named = "; ".join(f"{name}, after {methods.WETNESS_METHODS[name].citation}" for name in study.methods)
    formula = "ln(a / tan β)" if study.form == "standard" else "ln(n / (tan β + 1))"
    sentences += [
        tr(
            "Each watershed was clipped, and its depressions were filled so that all of it drains to one "
            "outlet."
        ),
        tr(
            "The topographic wetness index was computed in the form {formula} of {source}, by these methods: "
            "{named}."
        ).format(formula=formula, source=methods.INDEX_FORMS[study.form], named=named),
    ]
    if study.slope_method != "method":
        sentences.append(tr("Slopes were computed by the {} formula.").format(study.slope_method))
    sentences += [
        tr(
            "Flats were routed after {routing}, and given slopes by tracking the flow direction, after "
            "{slopes}."
        ).format(routing=methods.JENSON, slopes=methods.PAN),
        tr(
            "Flow distance to the outlet (D∞-TLI) and the width function (MEB, in belts of {interval:.4g} m) "
            "follow {source}, with flats routed after {routing}."
        ).format(interval=study.interval, source=methods.WU_2023, routing=methods.GARBRECHT),
        tr("All statistics are weighted by cell area."),
    ]
    paragraph = " ".join(sentences)
    cited = sorted(reference for citation, reference in REFERENCES.items() if citation in paragraph)
    return [tag("h2", tr("Methods")), tag("p", paragraph), tag("h3", tr("References")), *map(note, cited)]
