"""What QGIS knows about a layer survives the trip through plain data."""

import numpy as np
import pytest
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransformContext,
    QgsFeature,
    QgsGeometry,
    QgsProcessingContext,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QDate, QDateTime, QTime
from support.files import UTM, columns, read, saved, vectors, xy
from support.terrains import P, V


@pytest.mark.parametrize("way", ["to memory", "to a file", "without QGIS"])
def test_attributes_keep_their_types(run, job, raster, tmp_path, way):
    kinds = {
        "n": "integer",
        "big": "long",
        "x": "double",
        "ok": "boolean",
        "day": "date",
        "at": "datetime",
        "s": "string",
    }
    values = [7, 2**40, 0.1, True, QDate(2020, 2, 29), QDateTime(QDate(2020, 1, 2), QTime(3, 4, 5)), "é"]
    layer = QgsVectorLayer(
        f"Point?crs={UTM}&" + "&".join(f"field={a}:{b}" for a, b in kinds.items()), "g", "memory"
    )
    for row, attributes in ((4, values), (10, [None] * len(values))):
        feature = QgsFeature(layer.fields())
        feature.setAttributes(attributes)
        feature.setGeometry(QgsGeometry.fromWkt(f"Point({xy(row, 5)})"))
        assert layer.dataProvider().addFeature(feature)
    runner, outlets = (job, saved(layer, tmp_path / "g.gpkg")) if way == "without QGIS" else (run, layer)
    destination = "memory:" if way == "to memory" else str(tmp_path / "snapped.gpkg")
    table = columns(runner("catchments", raster(V), OUTLETS=outlets, SNAPPED=destination)["SNAPPED"])
    assert [table[name] for name in kinds] == [[value, None] for value in values]


@pytest.mark.parametrize("is_reversed", [False, True])
def test_the_projects_choice_of_transformation_is_followed(plugin, raster, is_reversed):
    import processing

    ends = QgsCoordinateReferenceSystem("EPSG:25833"), QgsCoordinateReferenceSystem(UTM)
    transforms, context = QgsCoordinateTransformContext(), QgsProcessingContext()
    shift = 30 if is_reversed else -30
    transforms.addCoordinateOperation(*ends[:: -1 if is_reversed else 1], f"+proj=affine +yoff={shift}")
    context.setTransformContext(transforms)
    line = vectors("LineString", f"LineString({xy(6, 0)}, {xy(6, 19)})", crs="EPSG:25833")
    parameters = {"INPUT": raster(P), "TARGETS": line, "OUTPUT": "TEMPORARY_OUTPUT"}
    distance = read(processing.run("downslope:flowdistance", parameters, context=context)["OUTPUT"])
    assert set(np.nonzero(distance == 0)[0]) == {9}
