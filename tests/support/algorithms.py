"""For tests that hold for every algorithm."""

from .files import box, vectors, xy

ALL_ALGORITHMS = [
    "fill",
    "burn",
    "d8ltd",
    "flowaccumulation",
    "streams",
    "catchments",
    "nmfdtwi",
    "twi",
    "flowdistance",
    "widthfunction",
    "distribution",
    "watershedreport",
]


def needs_of(algorithm):
    return {
        "burn": {"STREAMS": vectors("LineString", f"LineString({xy(0, 5)}, {xy(10, 5)})")},
        "watershedreport": {"WATERSHEDS": vectors("Polygon", box(0, 0, 10, 10))},
    }.get(algorithm, {})
