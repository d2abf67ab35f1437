"""The one way in which every job runs: check, open, compute, and put the results in place."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager
from typing import Any, Generic, Optional, TypeVar

import numpy as np

from ..files.inputs import Inputs
from ..files.memory import check_fits
from ..files.messages import Log, tr
from ..files.origin import job_metadata
from ..files.outputs import Outputs, Written
from ..files.rasters import Raster
from ..kernels.runtime.errors import InputError
from ..kernels.runtime.progress import stop_if_cancelled
from .request import Request

Asked = TypeVar("Asked", bound=Request)
Numbers = Optional[Mapping[str, float]]

_logger = logging.getLogger("downslope")
LOGGED = Log(_logger.info, _logger.warning)


class Job(Generic[Asked]):
    def __init__(
        self, name: str, request_type: type[Asked], compute: Callable[[Asked, Inputs, Outputs, Log], Numbers]
    ) -> None:
        self.name, self.request_type, self._compute = name, request_type, compute
        self.__doc__ = "\n".join(
            f"{key.lower()}={request_type.default(key)!r}: {spec.label}. {', '.join(spec.choices)}".strip()
            for key, spec in request_type.specs().items()
        )

    def __call__(
        self, input: Any = None, output: Any = None, *, log: Log = LOGGED, **parameters: Any
    ) -> dict[str, Any]:
        """Run from files to files. Parameters and results have the names that they have in Processing."""
        given = {
            "INPUT": input,
            "OUTPUT": output,
            **{key.upper(): value for key, value in parameters.items()},
        }
        known = self.request_type.specs()
        if unknown := [key for key in parameters if key.upper() not in known]:
            raise InputError(
                tr("{job} has no parameter {name}. Its parameters are: {known}.").format(
                    job=self.name, name=unknown[0], known=", ".join(known).lower()
                )
            )
        return self.run(self.request_type(**{key.lower(): value for key, value in given.items()}), log)

    def run(self, request: Asked, log: Log = LOGGED) -> dict[str, Any]:
        with self.staged(request, log) as results:
            return {name: result.value for name, result in results.items()}

    @contextmanager
    def staged(self, request: Asked, log: Log) -> Iterator[dict[str, Written]]:
        """Do the work and yield the results, whose files move into place if the block ends well."""
        request.check(log)
        metadata = job_metadata(self.name, request.settings())
        with closing(Outputs(request.destinations(), metadata, log)) as outputs:
            outputs.open()
            with closing(Inputs(log)) as inputs:
                inputs.open(request.rasters(), request.layers())
                outputs.protect(inputs.files)
                if not request.READS_WINDOWS:
                    _check_memory(request, inputs.rasters["INPUT"])
                numbers = self._compute(request, inputs, outputs, log) or {}
            stop_if_cancelled()
            outputs.check_side_files()
            yield {**{name: Written(value) for name, value in numbers.items()}, **outputs.written}
            outputs.commit()


def _check_memory(request: Request, raster: Raster) -> None:
    wide = request.FLOAT64_EXTRA_BYTES * (raster.dtype == np.float64)
    check_fits(raster.name, raster.frame.shape, request.bytes_per_cell() + wide)
