"""The success likelihood index method: from ratings of PSFs to human error probabilities."""

from hra.slim import bn
from hra.slim.assessment import assess
from hra.slim.calibration import Anchor
from hra.slim.result import Result
from hra.slim.scale import Scale
from hra.slim.study import Psf, Study, Task

__all__ = ["Anchor", "Psf", "Result", "Scale", "Study", "Task", "assess", "bn"]
