"""The one way out for tables and vectors."""

from __future__ import annotations

import re
import tempfile
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from osgeo import gdal
from qgis.core import (
    Qgis,
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFeatureSink,
    QgsField,
    QgsFields,
    QgsGeometry,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingUtils,
    QgsWkbTypes,
)
from qgis.PyQt import QtCore

from ...kernels.runtime.errors import InputError
from ...kernels.runtime.progress import report
from ...kernels.terrain.grid import Array
from ..text import tr
from .gdal_errors import checked, gdal_errors

Columns = dict[str, Array]  # of integers, floats (NaN is NULL), or objects, which are text

if Qgis.QGIS_VERSION_INT >= 33800:
    _Type = QtCore.QMetaType.Type
    _FIELD_TYPES = {"i": _Type.LongLong, "f": _Type.Double, "O": _Type.QString}
else:
    _FIELD_TYPES = {"i": QtCore.QVariant.LongLong, "f": QtCore.QVariant.Double, "O": QtCore.QVariant.String}


class Geometries(NamedTuple):
    wkb_type: Any
    crs: QgsCoordinateReferenceSystem
    items: Sequence[QgsGeometry]


class Copied(NamedTuple):
    """Attributes of an input layer, with one list of values for each row."""

    fields: QgsFields
    rows: Sequence[list[Any]]


class Table(NamedTuple):
    columns: Columns  # a masked integer is NULL
    geometries: Geometries | None = None
    copied: Copied | None = None
    guards_formulas: bool = False

    @property
    def row_count(self) -> int:
        return len(next(iter(self.columns.values())))

    @property
    def layout(self) -> tuple[QgsFields, Any, QgsCoordinateReferenceSystem]:
        """The fields, geometry type and CRS for a sink."""
        fields = QgsFields()
        for name, values in self.columns.items():
            fields.append(QgsField(name, _FIELD_TYPES[values.dtype.kind]))
        for original in self.copied.fields if self.copied else []:
            field = QgsField(original)
            # GeoPackage would take a copied fid as its key, which need not be unique here.
            while field.name().lower() in ["fid", *map(str.lower, fields.names())]:
                field.setName(f"in_{field.name()}")
            fields.append(field)
        if self.geometries is None:
            return fields, QgsWkbTypes.Type.NoGeometry, QgsCoordinateReferenceSystem()
        return fields, self.geometries.wkb_type, self.geometries.crs

    def _features(self) -> Iterator[QgsFeature]:
        fields = self.layout[0]
        for i, row in enumerate(zip(*(values.tolist() for values in self.columns.values()))):
            feature = QgsFeature(fields)
            own = [None if value != value else value for value in row]
            own += self.copied.rows[i] if self.copied else []
            feature.setAttributes(list(map(_as_spreadsheet_text, own)) if self.guards_formulas else own)
            if self.geometries:
                feature.setGeometry(self.geometries.items[i])
            yield feature

    def write_to(self, sink: QgsFeatureSink, shown_as: str) -> Iterator[float]:
        """Write the rows, and yield the fraction done after each batch."""
        features, done = self._features(), 0
        while batch := list(islice(features, 10_000)):
            result = sink.addFeatures(batch, QgsFeatureSink.Flag.FastInsert)
            if not (result[0] if isinstance(result, tuple) else result) or not sink.flushBuffer():
                raise InputError(
                    tr(
                        "“{path}” could not be written: {reason}. Check the disk, or choose another format."
                    ).format(path=shown_as, reason=sink.lastError())
                )
            done += len(batch)
            yield done / self.row_count


def stacked(tables: Sequence[Columns]) -> Columns:
    return {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}


def labelled(table: Any, **labels: str) -> Columns:
    """A kernel's table of one zone, with columns of text in place of its zone numbers."""
    columns = table._asdict()
    count = columns.pop("zone").size
    return {**{name: np.full(count, text, object) for name, text in labels.items()}, **columns}


def geometry_from(wkb: bytes) -> QgsGeometry:
    geometry = QgsGeometry()
    geometry.fromWkb(wkb)
    return geometry


def write_table(
    path: Path, table: Table, context: QgsProcessingContext, options: dict[str, Any], shown_as: str
) -> None:
    if path.suffix.lower() == ".csv":
        table = table._replace(guards_formulas=True)
    sink, _ = QgsProcessingUtils.createFeatureSink(str(path), context, *table.layout, options)
    try:
        for fraction in table.write_to(sink, shown_as):
            report(fraction)
    finally:
        del sink  # closes the file
    # Some drivers do not report a full disk, so count the rows that arrived.
    with gdal_errors(
        tr("“{}” could not be written").format(shown_as), tr("Check the disk, or use .gpkg or .csv.")
    ):
        if table.row_count:
            listing = ["LIST_ALL_TABLES=YES"] if path.suffix.lower() == ".sqlite" else []
            dataset = checked(gdal.OpenEx(str(path), gdal.OF_VECTOR, open_options=listing))
            if (
                sum(dataset.GetLayer(i).GetFeatureCount() for i in range(dataset.GetLayerCount()))
                < table.row_count
            ):
                raise RuntimeError("rows are missing")


def check_table_format(path: Path, context: QgsProcessingContext, shown_as: str) -> None:
    """Refuse a format that cannot hold rows without geometry."""
    if path.suffix.lower() in (".csv", ".gpkg"):
        return
    with tempfile.TemporaryDirectory(dir=path.parent) as folder:
        try:
            write_table(Path(folder, path.name), Table({"area": np.ones(1)}), context, {}, shown_as)
        except (InputError, QgsProcessingException):
            raise InputError(
                tr("The format of “{}” cannot hold a table without geometry. Use .gpkg or .csv.").format(
                    shown_as
                )
            ) from None


def _as_spreadsheet_text(value: Any) -> Any:
    """A leading apostrophe stops a spreadsheet from running a name such as =1+1."""
    is_formula = (
        isinstance(value, str) and re.match(r"\s*[=+@-]", value) and not re.fullmatch(r"-?[\d.]+", value)
    )
    return f"'{value}" if is_formula else value
