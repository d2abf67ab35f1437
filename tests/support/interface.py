"""The interface as plain data, in the form in which tests/released/interface.json records a release."""

import inspect
import re

from downslope import kernels
from downslope.kernels import methods
from qgis.core import QgsApplication, QgsProcessingModelAlgorithm, QgsProcessingParameterDefinition

from .files import box, columns, vectors, xy


def _parameter(definition):
    found = {
        "type": definition.type(),
        "default": definition.defaultValue(),
        "optional": bool(definition.flags() & QgsProcessingParameterDefinition.Flag.FlagOptional),
    }
    if definition.type() == "enum":
        found |= {"choices": definition.options(), "several": definition.allowMultiple()}
    if definition.type() == "number":
        found["range"] = [max(definition.minimum(), -1e300), min(definition.maximum(), 1e300)]
    if definition.isDestination():
        found["made"] = definition.createByDefault()
    return found


def algorithms():
    return {
        found.name(): {
            "parameters": {item.name(): _parameter(item) for item in found.parameterDefinitions()},
            "outputs": {item.name(): item.type() for item in found.outputDefinitions()},
        }
        for found in QgsApplication.processingRegistry().providerById("downslope").algorithms()
        if not isinstance(found, QgsProcessingModelAlgorithm)
    }


def table_columns(run, dem):
    """The columns of every table, as "algorithm.OUTPUT"."""
    needs = {
        "catchments": {"OUTLETS": vectors("Point", f"Point({xy(10, 5)})")},
        "watershedreport": {"WATERSHEDS": vectors("Polygon", box(0, 0, 10, 10))},
    }
    found = {}
    for name in (
        "streams",
        "catchments",
        "nmfdtwi",
        "twi",
        "widthfunction",
        "distribution",
        "watershedreport",
    ):
        tables = [key for key, item in algorithms()[name]["parameters"].items() if item["type"] == "sink"]
        result = run(name, dem, **needs.get(name, {}), **dict.fromkeys(tables, "memory:"))
        found |= {f"{name}.{table}": list(columns(result[table])) for table in tables}
    return found


def _arguments(function):
    return [
        item.name if item.default is item.empty else re.sub(r" at 0x\w+", "", f"{item.name}={item.default!r}")
        for item in inspect.signature(function).parameters.values()
    ]


def _public(value):
    if hasattr(value, "_fields"):
        return {"fields": list(value._fields)}
    if value is kernels.Grid:
        members = {name: getattr(value, name) for name in vars(value) if name[0] != "_"}
        return {"arguments": _arguments(value)} | {
            name: _arguments(member) if callable(member) else [] for name, member in members.items()
        }
    if inspect.isclass(value):
        return {"bases": [base.__name__ for base in value.__bases__]}
    return {"arguments": _arguments(value)}


def kernel_names():
    return {name: _public(getattr(kernels, name)) for name in kernels.__all__}


def method_tables():
    return {
        name: [f"{key}: {row!r}" for key, row in value.items()] if isinstance(value, dict) else [repr(value)]
        for name, value in vars(methods).items()
        if name.isupper()
    }
