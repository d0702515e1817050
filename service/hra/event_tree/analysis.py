"""Event-tree analysis."""

from hra.core.request import Admitted, admit
from hra.event_tree.result import Result
from hra.event_tree.study import Study


def analyse(study: Study) -> Result:
    """Find the chance of each sequence and outcome, and whatever else is asked for."""
    return answer(admit(study))


def answer(admitted: Admitted[Study]) -> Result:
    # The compiled engine takes half a second to load, which `import hra` should not.
    from hra.event_tree.pipeline import run

    return run(admitted)
