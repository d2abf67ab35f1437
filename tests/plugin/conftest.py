import itertools

import downslope
import pytest
from qgis.core import QgsProcessingException, QgsProcessingFeedback, QgsProject
from support.files import write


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


@pytest.fixture(scope="session")
def plugin(qgis_app, qgis_processing):
    instance = downslope.classFactory(None)
    instance.initProcessing()
    yield instance
    instance.unload()


@pytest.fixture
def run(plugin):
    yield Runner()
    QgsProject.instance().removeAllMapLayers()


@pytest.fixture
def raster(tmp_path):
    """Saves an array as a raster file, by default a GeoTIFF of 10 m cells in UTM."""
    numbers = itertools.count()
    return lambda values, suffix="tif", **options: write(
        tmp_path / f"input{next(numbers)}.{suffix}", values, **options
    )
