"""A program for a child process: import the packages, and compile and run a kernel.

Its arguments are the plugin's folder, the module search path as JSON, and the modules.
"""

import importlib
import importlib.util
import json
import sys
from pathlib import Path


def main(plugin: Path, search_path: list[str], modules: list[str]) -> None:
    sys.path[:] = search_path
    for module in modules:
        importlib.import_module(module)
    spec = importlib.util.spec_from_file_location("downslope", plugin / "__init__.py")
    if spec is not None:
        sys.modules["downslope"] = importlib.util.module_from_spec(spec)
    kernels, numpy = importlib.import_module("downslope.kernels"), importlib.import_module("numpy")
    if kernels.histogram(numpy.ones((2, 2), "f4"), kernels.Grid(10), 1).area[0] != 400:
        sys.exit("The compiled code gave a wrong answer.")


if __name__ == "__main__":
    main(Path(sys.argv[1]), json.loads(sys.argv[2]), sys.argv[3:])
