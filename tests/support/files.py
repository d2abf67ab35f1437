"""Rasters and vectors for the plugin's tests."""

import numpy as np
from osgeo import gdal, gdal_array, osr
from qgis.core import (
    NULL,
    QgsCoordinateTransformContext,
    QgsFeature,
    QgsGeometry,
    QgsMapLayer,
    QgsVectorFileWriter,
    QgsVectorLayer,
)

UTM = "EPSG:32633"
WEST, NORTH = 500_000.0, 5_000_000.0


def wkt(crs):
    reference = osr.SpatialReference()
    reference.SetFromUserInput(crs)
    return reference.ExportToWkt()


def write(
    path,
    values,
    crs=UTM,
    cell=(10, 10),
    corner=(WEST, NORTH),
    nodata=None,
    driver="GTiff",
    options=(),
    edit=None,
):
    """`edit` may change the dataset before it is saved."""
    values = np.asarray(values)
    dataset = gdal.GetDriverByName("MEM").Create(
        "", values.shape[1], values.shape[0], 1, gdal_array.NumericTypeCodeToGDALTypeCode(values.dtype)
    )
    dataset.SetGeoTransform((corner[0], cell[0], 0, corner[1], 0, -cell[1]))
    if crs:
        dataset.SetProjection(wkt(crs))
    dataset.GetRasterBand(1).WriteArray(values)
    if nodata is not None:
        dataset.GetRasterBand(1).SetNoDataValue(nodata)
    if edit:
        edit(dataset)
    gdal.GetDriverByName(driver).CreateCopy(str(path), dataset, options=list(options)).FlushCache()
    return str(path)


def read(raster):
    """Float64, with NaN for nodata."""
    dataset = gdal.Open(raster.source() if isinstance(raster, QgsMapLayer) else str(raster))
    band = dataset.GetRasterBand(1)
    return np.where(band.GetMaskBand().ReadAsArray(), band.ReadAsArray().astype(float), np.nan)


def xy(row, column):
    """The centre of a cell of the default grid, as in WKT."""
    return f"{WEST + 10 * column + 5} {NORTH - 10 * row - 5}"


def box(top, left, bottom, right):
    """A polygon round the cells from (top, left) to (bottom, right)."""
    corners = [
        (top - 0.5, left - 0.5),
        (top - 0.5, right + 0.5),
        (bottom + 0.5, right + 0.5),
        (bottom + 0.5, left - 0.5),
    ]
    return f"Polygon(({', '.join(xy(*corner) for corner in [*corners, corners[0]])}))"


def vectors(kind, *geometries, names=None, crs=UTM):
    layer = QgsVectorLayer(
        f"{kind}?crs={crs}" + ("&field=name:string" if names else ""), "features", "memory"
    )
    for i, text in enumerate(geometries):
        feature = QgsFeature(layer.fields())
        if text:
            feature.setGeometry(QgsGeometry.fromWkt(text))
        if names:
            feature["name"] = names[i]
        assert layer.dataProvider().addFeature(feature)
    layer.updateExtents()
    return layer


def saved(layer, path):
    """The path of a file with the layer's features."""
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName = QgsVectorFileWriter.driverForExtension(path.suffix)
    assert not QgsVectorFileWriter.writeAsVectorFormatV3(
        layer, str(path), QgsCoordinateTransformContext(), options
    )[0]
    return str(path)


def columns(table):
    layer = table if isinstance(table, QgsVectorLayer) else QgsVectorLayer(str(table))
    features = list(layer.getFeatures())
    return {
        name: [None if feature[name] == NULL else feature[name] for feature in features]
        for name in layer.fields().names()
    }


def write_huge(path, size, corner_file=None):
    """A mosaic of size x size cells, all nodata but for an 11 x 11 raster in its first corner."""
    dataset = gdal.GetDriverByName("VRT").Create(str(path), size, size, 1, gdal.GDT_Float32)
    dataset.SetGeoTransform((WEST, 10, 0, NORTH, 0, -10))
    dataset.SetProjection(wkt(UTM))
    dataset.GetRasterBand(1).SetNoDataValue(-1)
    if corner_file:
        area = 'xOff="0" yOff="0" xSize="11" ySize="11"'
        source = f"<SourceFilename>{corner_file}</SourceFilename><SrcRect {area}/><DstRect {area}/>"
        dataset.GetRasterBand(1).SetMetadataItem(
            "source_0", f"<SimpleSource>{source}</SimpleSource>", "new_vrt_sources"
        )
    dataset.FlushCache()
    return str(path)


def band(dataset):
    return dataset.GetRasterBand(1)
