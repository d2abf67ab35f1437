"""Tiny tiles of awkward sizes give what one piece gives."""

import numpy as np
import pytest
from downslope.kernels.methods import FLAT_ROUTINGS, ROUTINGS, SINGLE_ROUTINGS
from support.files import read
from support.tiles import awkward_dem


@pytest.fixture
def dem(tmp_path, seed):
    return awkward_dem(tmp_path, seed)


def by_turns(options, seed, every=1):
    options = list(options)
    return options[seed // every % len(options)]


def test_filled_heights_are_identical(both, dem):
    both("fill", *dem, rasters="DEPTH", exact="OUTPUT DEPTH FILLED_CELLS")


def test_paths_of_least_deviation_are_identical(both, dem, seed):
    options = {"CRITERION": by_turns(["LTD", "LAD"], seed, 4), "FLATS": by_turns(FLAT_ROUTINGS, seed, 2)}
    both("d8ltd", *dem, rasters="AREA", exact="OUTPUT", MEMORY=by_turns([1, 1, 0.5], seed), **options)


def test_areas_agree_under_every_routing(both, dem, seed):
    routing = by_turns([name for name in ROUTINGS if name != "Flux"], seed)
    both(
        "flowaccumulation",
        *dem,
        rasters="TRUNCATED" + " DIRECTION" * (routing in (*SINGLE_ROUTINGS, "Dinf")),
        exact="TRUNCATED DIRECTION",
        ROUTING=routing,
        FLATS=by_turns(FLAT_ROUTINGS, seed, 3),
        FILL=seed % 4 != 2,
    )


def test_gaps_close_and_the_sea_goes_as_in_one_piece(both, dem, seed):
    level = np.nanpercentile(read(dem[0]), 30) - 0.01
    both("fill", *dem, exact="OUTPUT", CLOSE_GAPS=1 + seed % 6, SEA_LEVEL=level)
    assert [line for line in both.tiled.feedback.infos if line.startswith("Cells of")] == [
        line for line in both.whole.feedback.infos if line.startswith("Cells of")
    ]
