"""BN-SLIM: uncertain ratings, and tasks that depend on each other through shared PSFs."""

from hra.slim.bn.assessment import assess
from hra.slim.bn.priors import Prior
from hra.slim.bn.result import Result
from hra.slim.bn.study import Evidence, Operation, Psf, Study, Task

__all__ = ["Evidence", "Operation", "Prior", "Psf", "Result", "Study", "Task", "assess"]
