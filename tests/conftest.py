"""Makes the checkout importable as `downslope`, whatever its folder is called."""

import importlib.util
import os
import sys
from pathlib import Path

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
# Not the user's own cache: a constant that a test has patched is frozen into the code that it compiles.
CACHES = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
os.environ["DOWNSLOPE_CACHE"] = str(CACHES / "downslope-tools" / "kernels")
ROOT = Path(__file__).resolve().parents[1]

spec = importlib.util.spec_from_file_location(
    "downslope", ROOT / "__init__.py", submodule_search_locations=[str(ROOT)]
)
sys.modules["downslope"] = importlib.util.module_from_spec(spec)
spec.loader.exec_module(sys.modules["downslope"])
