"""Short ways to declare a parameter with its help, and the sets that algorithms share."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingOutputNumber,
    QgsProcessingParameterBand,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterDestination,
    QgsProcessingParameterRasterLayer,
)

from ..kernels.methods import ENCODINGS, FLAT_ROUTINGS, SINGLE_ROUTINGS
from .layers.dem import Z_UNITS
from .layers.vectors import LINE, POINT, POLYGON
from .text import tr

Parameter = Any
_SOURCE_TYPES = {
    POINT: QgsProcessing.SourceType.TypeVectorPoint,
    LINE: QgsProcessing.SourceType.TypeVectorLine,
    POLYGON: QgsProcessing.SourceType.TypeVectorPolygon,
    "table": QgsProcessing.SourceType.TypeVector,
}


def _helped(parameter: Parameter, help_text: str) -> Parameter:
    parameter.setHelp(help_text)
    return parameter


def advanced(*parameters: Parameter) -> list[Parameter]:
    for parameter in parameters:
        parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
    return list(parameters)


def raster(name: str, label: str, help_text: str, optional: bool = False) -> Parameter:
    return _helped(QgsProcessingParameterRasterLayer(name, label, optional=optional), help_text)


def features(name: str, label: str, help_text: str, *kinds: str, optional: bool = True) -> Parameter:
    return _helped(
        QgsProcessingParameterFeatureSource(
            name, label, [_SOURCE_TYPES[kind] for kind in kinds], optional=optional
        ),
        help_text,
    )


def choice(name: str, label: str, help_text: str, options: Iterable[str], default: str = "") -> Parameter:
    """Unless another is named, the first option is the default."""
    names = list(options)
    return _helped(
        QgsProcessingParameterEnum(name, label, names, False, default or names[0], usesStaticStrings=True),
        help_text,
    )


class _SeveralChoices(QgsProcessingParameterEnum):
    def valueAsPythonString(self, value: Any, context: Any) -> str:
        """QGIS 3.22 writes a list of strings into the history as ''."""
        return repr(value) if isinstance(value, list) else super().valueAsPythonString(value, context)


def choices(name: str, label: str, help_text: str, options: Iterable[str], default: list[str]) -> Parameter:
    parameter = _SeveralChoices(name, label, list(options), True, default, usesStaticStrings=True)
    # In QGIS 3.22 the usual list shows the options as blank rows.
    parameter.setMetadata({"widget_wrapper": {"useCheckBoxes": True, "columns": 5}})
    return _helped(parameter, help_text)


def number(
    name: str,
    label: str,
    help_text: str,
    default: float | None = None,
    least: float | None = 0.0,
    most: float | None = None,
    decimals: int = 3,
) -> Parameter:
    """Optional if it has no default."""
    parameter = QgsProcessingParameterNumber(
        name, label, QgsProcessingParameterNumber.Type.Double, default, optional=default is None
    )
    if least is not None:
        parameter.setMinimum(least)
    if most is not None:
        parameter.setMaximum(most)
    parameter.setMetadata({"widget_wrapper": {"decimals": decimals}})
    return _helped(parameter, help_text)


def switch(name: str, label: str, help_text: str, default: bool) -> Parameter:
    return _helped(QgsProcessingParameterBoolean(name, label, default), help_text)


def _destination(parameter: Parameter, help_text: str, by_default: bool = False) -> Parameter:
    """OUTPUT is always made. Any other is optional, and off unless `by_default`."""
    is_main = parameter.name() == "OUTPUT"
    if is_main or by_default:
        parameter.setDefaultValue(QgsProcessing.TEMPORARY_OUTPUT)
    if not is_main:
        parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagOptional)
    parameter.setCreateByDefault(is_main or by_default)
    return _helped(parameter, help_text)


def raster_output(name: str, label: str, help_text: str) -> Parameter:
    return _destination(QgsProcessingParameterRasterDestination(name, label), help_text)


def sink(name: str, label: str, help_text: str, kind: str = "table", by_default: bool = False) -> Parameter:
    return _destination(
        QgsProcessingParameterFeatureSink(name, label, _SOURCE_TYPES[kind]), help_text, by_default
    )


def page_output(name: str, label: str, help_text: str) -> Parameter:
    return _destination(QgsProcessingParameterFileDestination(name, label, "HTML files (*.html)"), help_text)


def folder_output(name: str, label: str, help_text: str) -> Parameter:
    return _destination(QgsProcessingParameterFolderDestination(name, label), help_text)


def number_output(name: str, label: str) -> Any:
    return QgsProcessingOutputNumber(name, label)


def band() -> Parameter:
    # Optional, or qgis_process 3.22 demands it in spite of its default.
    return _helped(
        QgsProcessingParameterBand("BAND", tr("Band"), 1, "INPUT", optional=True),
        tr("The band of the input to read. Empty: the first."),
    )


def dem_parameters() -> list[Parameter]:
    return [
        raster("INPUT", tr("Elevation model"), tr("A raw DEM in any CRS, degrees included.")),
        choice(
            "Z_UNIT",
            tr("Height unit"),
            tr(
                "“auto” takes the band's unit, then the vertical CRS's, then a projected CRS's, then metres. "
                "The log says which."
            ),
            Z_UNITS,
        ),
        *advanced(
            band(),
            number(
                "NODATA",
                tr("Extra nodata value"),
                tr("One more value that means no data, such as 0 round a clipped DEM."),
                least=None,
                decimals=6,
            ),
        ),
    ]


def fill_switch() -> Parameter:
    return switch(
        "FILL",
        tr("Fill depressions"),
        tr("Raise each hollow to its spill level. Without this, a pit keeps what flows into it."),
        True,
    )


def drainage_parameters(flats: str = "convergent") -> list[Parameter]:
    about_flats = tr(
        "“convergent” leads water toward lower and away from higher land, and gathers it in the middle of a "
        "flat. “nearest-outlet” takes the shortest way off the flat, in straight lines, as the wetness "
        "papers prescribe."
    )
    return advanced(fill_switch(), choice("FLATS", tr("Routing on flats"), about_flats, FLAT_ROUTINGS, flats))


def single_routing() -> Parameter:
    return choice(
        "ROUTING",
        tr("Routing"),
        tr("How each cell picks its one receiver. D8-LTD follows the true slope line best."),
        SINGLE_ROUTINGS,
    )


def encoding() -> Parameter:
    return choice(
        "ENCODING", tr("Direction codes"), tr("The program whose codes the directions use."), ENCODINGS
    )


def snap_distance() -> Parameter:
    return number(
        "SNAP",
        tr("Snap distance (m)"),
        tr("How far an outlet may move to reach a stream, in metres. Empty: 5 cells. 0: it stays."),
    )


def snap_area() -> Parameter:
    return number(
        "SNAP_AREA",
        tr("Area that counts as a stream when snapping (m²)"),
        tr(
            "An outlet moves to the nearest cell that drains this many square metres, or half the largest "
            "area in reach. Empty: 1,000 cells."
        ),
    )


def name_field(parent: str) -> Parameter:
    parameter = QgsProcessingParameterField(
        "ZONE_FIELD", tr("Name field"), parentLayerParameterName=parent, optional=True
    )
    return _helped(parameter, tr("The field that names each polygon. Empty: they are numbered from 1."))


def zone_parameters() -> list[Parameter]:
    return [
        features(
            "ZONES",
            tr("Zone polygons"),
            tr("Each polygon is a zone, and they may overlap. With no zones, the whole raster is one."),
            POLYGON,
        ),
        name_field("ZONES"),
        raster(
            "ZONE_RASTER",
            tr("Zone raster"),
            tr("Instead of polygons: each whole number other than nodata is a zone."),
            optional=True,
        ),
    ]
