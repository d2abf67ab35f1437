"""What has been released keeps working. Add to tests/released at a release, but change nothing in it."""

import json

import numpy as np
import pytest
from downslope import kernels
from qgis.core import QgsProcessingModelAlgorithm
from support import interface
from support.files import columns, read, vectors, xy
from support.terrains import ROOT, P, V

FOLDER = ROOT / "tests" / "released"
RELEASED = json.loads((FOLDER / "interface.json").read_text(encoding="utf-8"))


def assert_only_appended(now, released):
    assert now[: len(released)] == released


@pytest.mark.parametrize("name", RELEASED["algorithms"])
def test_parameters_and_outputs(plugin, name):
    now, released = interface.algorithms()[name], RELEASED["algorithms"][name]
    assert released["outputs"].items() <= now["outputs"].items()
    assert [key for key in now["parameters"] if key in released["parameters"]] == list(released["parameters"])
    for key, parameter in now["parameters"].items():
        if before := released["parameters"].get(key):
            assert_only_appended(parameter.get("choices", []), before.get("choices", []))
            assert parameter | {"choices": None} == before | {"choices": None}, key
        else:
            assert parameter["optional"] or parameter["default"] is not None, key
            assert not parameter.get("made"), key


def test_columns(run, raster):
    now = interface.table_columns(run, raster(V))
    for table, released in RELEASED["columns"].items():
        assert_only_appended(now[table], released)


@pytest.mark.parametrize("name", RELEASED["kernels"])
def test_public_kernels(name):
    now = interface.kernel_names()[name]
    for part, released in RELEASED["kernels"][name].items():
        assert_only_appended(now[part], released)
        added = now[part][len(released) :]
        assert not added if part == "fields" else all("=" in argument for argument in added)


def test_the_public_parts_of_a_surface():
    surface = kernels.condition(V, kernels.Grid(10))
    assert (surface.shape, surface.heights.tolist()) == (V.shape, V.tolist())


def test_the_tables_of_methods():
    now = interface.method_tables()
    for name, released in RELEASED["methods"].items():
        assert_only_appended(now[name], released)


def run_saved(name, **parameters):
    import processing

    model = QgsProcessingModelAlgorithm()
    assert model.fromFile(str(FOLDER / f"{name}.model3"))
    assert model.validate() == (True, [])
    outputs = {item.name(): "TEMPORARY_OUTPUT" for item in model.destinationParameterDefinitions()}
    return processing.run(model, {**outputs, **parameters})


def test_saved_models_open_and_run(run, raster):
    river = vectors("LineString", f"LineString({xy(0, 9)}, {xy(19, 9)})")
    twi = read(run_saved("burnt_wetness", INPUT=raster(P), STREAMS=river)["twi:Wetness index"])
    assert twi[5, 0] == pytest.approx(np.log(600))
    assert twi[19, 9] > np.log(10_000)
    result = run_saved(
        "outlet_width_function", INPUT=raster(V), OUTLETS=vectors("Point", f"Point({xy(10, 6)})")
    )
    assert sum(columns(result["width:Width function"])["area"]) == pytest.approx(12100)
