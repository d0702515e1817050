"""Fault-tree analysis."""

from hra.core.request import Admitted, admit
from hra.fault_tree.result import Result
from hra.fault_tree.study import Study


def analyse(study: Study) -> Result:
    """Find the top probability, and whichever of the other analyses are asked for."""
    return answer(admit(study))


def answer(admitted: Admitted[Study]) -> Result:
    # The compiled engine takes half a second to load, which `import hra` should not.
    from hra.fault_tree.pipeline import run

    return run(admitted)


def warm_up() -> None:
    from hra.fault_tree.engine.elimination.warming import compile_kernels

    compile_kernels()
