"""The papers' figures and tables, and the accuracy that the manual promises."""

import numpy as np
import pytest
from downslope import kernels
from downslope.benchmarks import errors, papers, surfaces
from numpy.testing import assert_allclose

SIZES = (1, 5, 10, 20, 30)


def test_yong_figure_3():
    dem = np.full((5, 5), 7)
    dem[0, [0, 2]], dem[4, 3:] = 8, 6
    surface = kernels.condition(
        np.pad(dem, 1, constant_values=9), kernels.Grid(60), fill=False, flats="nearest-outlet"
    )
    assert kernels.local_slope(surface)[2, 2] == pytest.approx(1 / ((2 * np.sqrt(2) + 1) * 60))


@pytest.mark.parametrize(("slope", "published"), list(zip(papers.PAN_SLOPES, papers.PAN_TABLE_1["planar"])))
def test_pan_table_1(slope, published):
    assert round(errors.least_flat_slope(surfaces.pan("planar", slope, 1)), 4) == published


def test_tfd_beats_wolock_mccabe_on_a_gentle_slope():
    case = surfaces.pan("planar", 0.005, 1)
    assert errors.wetness_rmse(case, "MFD") < errors.wetness_rmse(case, "MFD", "Wolock-McCabe", 1)


@pytest.mark.parametrize(
    ("method", "name"), [("FD8", "ellipsoid"), ("FD8", "plane"), ("MFD-md", "saddle"), ("MFD-md", "plane")]
)
def test_qin_table_1(method, name):
    assert_allclose(
        [errors.wetness_rmse(surfaces.qin(name, h), method) for h in SIZES],
        papers.QIN_TABLE_1[method, name],
        rtol=0,
        atol=0.005,
    )


@pytest.mark.parametrize("sizes", [[(h, h) for h in SIZES], [(2.5, 5)], [(5, 2.5)]])
def test_flux_is_accurate(sizes):
    assert (
        np.mean(
            [
                errors.wetness_rmse(surfaces.qin(name, *size), "Flux")
                for name in surfaces.QIN_SURFACES
                for size in sizes
            ]
        )
        <= 0.03
    )


def test_d8_ltd_paths_follow_the_slope_line_on_planes_facing_every_way():
    assert max(errors.path_offset("D8-LTD", degrees) for degrees in np.arange(0, 360, 3.7)) <= 1.5
    assert errors.path_offset("iFAD8", 22.5) <= 1.5
    assert errors.path_offset("D8", 20) == pytest.approx(150 * np.sin(np.radians(20)))


def test_interpolated_distance_is_accurate():
    found = [errors.distance_error(surfaces.wu(name, h)) for name in surfaces.WU_SURFACES for h in SIZES[1:]]
    assert max(found) <= 1.2
    assert np.mean(found) <= 0.5


@pytest.mark.parametrize("h", [20, 30])
@pytest.mark.parametrize("name", ["dome", "inverse ellipsoid", "plane"])
def test_meb_is_accurate_and_beats_seb(name, h):
    meb, seb = (errors.width_error(name, h, method).relative for method in ("MEB", "SEB"))
    assert meb <= 3
    assert meb < seb


def test_wu_figure_1():
    seb, meb = (errors.figure_1_belts(method) for method in ("SEB", "MEB"))
    assert np.count_nonzero(seb.area == 0) == 1
    assert meb.area.min() > 0
