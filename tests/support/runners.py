"""Run an algorithm or a job, and keep its log."""

import itertools

import pytest
from downslope import jobs
from downslope.kernels import InputError
from qgis.core import QgsProcessingException, QgsProcessingFeedback


class Feedback(QgsProcessingFeedback):
    def __init__(self):
        super().__init__()
        self.infos, self.warnings = [], []

    def pushInfo(self, text):
        self.infos.append(text)

    def pushWarning(self, text):
        self.warnings.append(text)

    def reportError(self, text, fatal=False):
        pass


class Runner:
    """Calls processing.run, and keeps the last run's log."""

    def __call__(self, algorithm, source=None, feedback=None, **parameters):
        import processing

        self.feedback = feedback or Feedback()
        defaults = {"INPUT": source} if " " in algorithm else {"INPUT": source, "OUTPUT": "TEMPORARY_OUTPUT"}
        return processing.run(f"downslope:{algorithm}", {**defaults, **parameters}, feedback=self.feedback)

    def refusal(self, algorithm, source=None, **parameters):
        with pytest.raises(QgsProcessingException) as caught:
            self(algorithm, source, **parameters)
        assert "Traceback" not in str(caught.value)
        return str(caught.value)

    @property
    def info(self):
        return "\n".join(self.feedback.infos)

    @property
    def warnings(self):
        return "\n".join(self.feedback.warnings)


class JobRunner(Runner):
    """The same without QGIS. OUTPUT goes into a folder of the test's."""

    def __init__(self, folder):
        self._paths = (folder / f"output{number}" for number in itertools.count())

    def __call__(self, algorithm, source=None, **parameters):
        job, self.feedback = getattr(jobs, algorithm), Feedback()
        ending = {"raster": "tif", "table": "gpkg", "page": "html"}[
            job.request_type.specs()["OUTPUT"].kind.split()[0]
        ]
        output = parameters.pop("OUTPUT", f"{next(self._paths)}.{ending}")
        return job(
            source, output, log=jobs.Log(self.feedback.pushInfo, self.feedback.pushWarning), **parameters
        )

    def refusal(self, algorithm, source=None, **parameters):
        with pytest.raises(InputError) as caught:
            self(algorithm, source, **parameters)
        return str(caught.value)
