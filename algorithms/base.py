"""What all algorithms share. Each of them declares its parameters and makes one call into kernels."""

from __future__ import annotations

from contextlib import ExitStack
from typing import Any, ClassVar

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingOutputDefinition,
)
from qgis.PyQt.QtGui import QIcon

from ..kernels.runtime.errors import Cancelled, InputError
from ..kernels.runtime.progress import stop_if_cancelled, watch
from .layers.inputs import Inputs, gather_inputs, raster_layer
from .requirements import missing_package
from .run import Run
from .text import icon_path, tr


class Algorithm(QgsProcessingAlgorithm):
    ID: ClassVar[str]
    GROUP: ClassVar[str]
    BYTES_PER_CELL: ClassVar[int]  # at most, with the default settings and Float32 heights
    FLOAT64_EXTRA_BYTES: ClassVar[int] = 8
    NEEDS: ClassVar[tuple[str, ...]] = ("numba", "scipy")

    def declare(self) -> list[Any]:
        """The parameters and the numeric outputs."""
        raise NotImplementedError

    def help_paragraphs(self) -> list[str]:
        """Plain text. The first paragraph is one sentence, and serves as the tooltip."""
        raise NotImplementedError

    def execute(self, run: Run) -> dict[str, Any] | None:
        """Do the work, hand layers to `run.outputs`, and return the numeric outputs."""
        raise NotImplementedError

    def bytes_per_cell(self, run: Run) -> float:
        return self.BYTES_PER_CELL

    def createInstance(self) -> Algorithm:
        return type(self)()

    def name(self) -> str:
        return self.ID

    def groupId(self) -> str:
        return self.GROUP

    def group(self) -> str:
        return {
            "conditioning": tr("Conditioning"),
            "drainage": tr("Drainage"),
            "wetness": tr("Wetness"),
            "distance": tr("Flow distance"),
            "watersheds": tr("Watersheds"),
        }[self.GROUP]

    def icon(self) -> QIcon:
        return QIcon(self.svgIconPath())

    def svgIconPath(self) -> str:
        return icon_path(self.GROUP)

    def shortDescription(self) -> str:
        return self.help_paragraphs()[0]

    def shortHelpString(self) -> str:
        return "\n".join(self.help_paragraphs())

    def initAlgorithm(self, configuration: Any = None) -> None:
        for item in self.declare():
            if isinstance(item, QgsProcessingOutputDefinition):
                self.addOutput(item)
            else:
                self.addParameter(item)

    def canExecute(self) -> tuple[bool, str]:
        problem = missing_package(self.NEEDS)
        return not problem, problem

    def checkParameterValues(
        self, parameters: dict[str, Any], context: QgsProcessingContext
    ) -> tuple[bool, str]:
        """QGIS calls any raster that it cannot open "not found". Say what is really wrong."""
        for definition in self.parameterDefinitions():
            if (
                definition.type() == "raster"
                and isinstance(value := parameters.get(definition.name()), str)
                and value
            ):
                try:
                    raster_layer(self, parameters, definition.name(), context)
                except InputError as error:
                    return False, str(error)
        return super().checkParameterValues(parameters, context)

    def prepareAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> bool:
        self._inputs: Inputs | str
        try:
            self._inputs = gather_inputs(self, parameters, context)
        except InputError as error:
            self._inputs = str(error)  # raised later: from here, scripts would see only "there were errors"
        return True

    def processAlgorithm(
        self,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback | None,
    ) -> dict[str, Any]:
        feedback = feedback or QgsProcessingFeedback()
        try:
            return self._run(parameters, context, feedback)
        except Cancelled:
            feedback.pushInfo(tr("Cancelled. Nothing was written."))
            return {}
        except InputError as error:
            problem = str(error)
        except MemoryError:
            problem = tr(
                "Memory ran out. Close other programs, clip the raster, or resample it to larger cells."
            )
        except OSError as error:
            problem = tr("A file could not be written: {}. Check that the disk is not full.").format(error)
        finally:
            self._inputs = ""
        # Raised out here, since QGIS never releases a traceback, and the original one holds the arrays.
        raise QgsProcessingException(problem)

    def _run(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> dict[str, Any]:
        if isinstance(self._inputs, str):
            raise InputError(self._inputs)
        if problem := missing_package(
            self.NEEDS + (("matplotlib.figure",) if parameters.get("CHART") else ())
        ):
            raise InputError(problem)
        compiling = tr(
            "Compiling this method for your processor. This takes up to 20 seconds, and happens only once."
        )
        with ExitStack() as on_exit:
            with watch(
                lambda done: feedback.setProgress(100 * done),
                feedback.isCanceled,
                lambda: feedback.pushInfo(compiling),
            ):
                run = Run(self, parameters, context, feedback, self._inputs, on_exit)
                numbers = self.execute(run) or {}
                stop_if_cancelled()
            results = {**numbers, **run.outputs.commit()}
        feedback.setProgress(100)
        return results
