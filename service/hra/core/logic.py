"""The gates that fault trees and networks share."""

from typing import Annotated, Literal

from pydantic import Field

from hra.core.findings import Findings
from hra.core.request import Input


class Logic(Input):
    """A Boolean function of some inputs."""

    type: Literal["and", "or", "atleast", "not", "xor", "nand", "nor"]
    """The function. `xor` is true when an odd number of its inputs are."""
    min: Annotated[int, Field(strict=True, ge=1)] | None = None
    """For `atleast`: how many inputs must be true."""


def check_logic(gate: Logic, inputs: int, findings: Findings, subject: str) -> None:
    if gate.type != "atleast":
        if gate.min is not None:
            message = f'{subject} has a "min", which only an "atleast" gate takes.'
            findings.at("min").error("conflicting_fields", message)
    elif gate.min is None:
        findings.at("min").error("missing", f'{subject} is an "atleast" gate, and needs a "min".')
    elif gate.min > inputs:
        message = f"{subject} asks for at least {gate.min} of its {inputs} inputs."
        findings.at("min").error("out_of_range", message)
    if gate.type == "not" and inputs != 1:
        message = f'{subject} is a "not" gate with {inputs} inputs. Give it one, or use "nor".'
        findings.at("type").error("wrong_shape", message)
    if gate.type == "xor" and inputs > 2:
        message = f'{subject} is true when an odd number of its inputs are, not "exactly one".'
        findings.at("type").warn("xor_is_parity", message)
