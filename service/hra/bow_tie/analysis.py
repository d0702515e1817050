"""Bow-tie analysis."""

from hra.bow_tie.result import Result
from hra.bow_tie.study import Study
from hra.core.request import Admitted, admit


def analyse(study: Study) -> Result:
    """Hold each consequence against its limit, and find what each barrier is worth."""
    return answer(admit(study))


def answer(admitted: Admitted[Study]) -> Result:
    # The compiled engine takes half a second to load, which `import hra` should not.
    from hra.bow_tie.pipeline import run

    return run(admitted)
