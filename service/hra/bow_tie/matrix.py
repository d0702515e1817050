"""An operator's risk matrix. ICAO gives its classes no frequencies, so none is ever assumed."""

from itertools import pairwise
from typing import Annotated

from pydantic import ConfigDict, Field

from hra.bow_tie.tolerance import rounded_up
from hra.core import limits
from hra.core.errors import limit_exceeded
from hra.core.findings import Findings
from hra.core.noted import Noted
from hra.core.request import Input
from hra.core.schema import Frequency, Id
from hra.core.wording import quote

_ICAO_LIKELIHOODS = ("1", "2", "3", "4", "5")
_ICAO_SEVERITIES = "ABCDE"
_INTOLERABLE = ["5A", "5B", "5C", "4A", "4B", "3A"]
_ACCEPTABLE = ["3E", "2D", "2E", "1B", "1C", "1D", "1E"]
_CELLS = [
    likelihood + severity for likelihood in _ICAO_LIKELIHOODS for severity in _ICAO_SEVERITIES
]
ICAO_BANDS = {
    "intolerable": _INTOLERABLE,
    "tolerable": [cell for cell in _CELLS if cell not in _INTOLERABLE + _ACCEPTABLE],
    "acceptable": _ACCEPTABLE,
}
"""The example of ICAO Doc 9859."""


class Likelihood(Noted):
    """A class of frequency. It reaches up to the next one."""

    model_config = ConfigDict(title="LikelihoodClass")

    at_least: Frequency
    """The least frequency in it, for one flight."""


class Matrix(Input):
    """The operator's own risk matrix."""

    model_config = ConfigDict(title="RiskMatrix")

    likelihoods: Annotated[list[Likelihood], Field(min_length=1, max_length=limits.MATRIX_CLASSES)]
    """From the rarest to the most frequent."""
    bands: Annotated[dict[Id, list[Id]], Field(min_length=1)] | None = None
    """The cells of each band. A cell is a likelihood's id and then a severity, such as `3C`.

    By default those of ICAO's example, with likelihoods 1 to 5 and severities A to E.
    """


def bands_by_cell(matrix: Matrix) -> dict[str, str]:
    return {cell: band for band, cells in (matrix.bands or ICAO_BANDS).items() for cell in cells}


def severities_of(matrix: Matrix) -> list[str]:
    """Those that its cells name, in alphabetical order."""
    if matrix.bands is None:
        return list(_ICAO_SEVERITIES)
    return sorted({_severity_in(cell, matrix) for cell in bands_by_cell(matrix)} - {""})


def likelihood_of(frequency: float, matrix: Matrix) -> str | None:
    reached = (
        each.id for each in matrix.likelihoods[::-1] if rounded_up(frequency) >= each.at_least
    )
    return next(reached, None)


def check_matrix(matrix: Matrix, findings: Findings) -> None:
    here = findings.at("likelihoods")
    here.require_unique_ids(matrix.likelihoods, "Likelihood")
    for position, (lower, upper) in enumerate(pairwise(matrix.likelihoods), 1):
        if upper.at_least <= lower.at_least:
            here.at(position, "at_least").error(
                "invalid_value",
                f"The likelihoods are out of order: {quote(upper.id)} starts at "
                f"{upper.at_least:g}, which is not above the {lower.at_least:g} of "
                f"{quote(lower.id)}. List them from the rarest to the most frequent.",
            )
    if matrix.bands is None:
        _check_fit_to_icao(matrix, here)
    else:
        _check_bands(matrix, matrix.bands, findings.at("bands"))


def _check_fit_to_icao(matrix: Matrix, findings: Findings) -> None:
    advice = (
        'ICAO\'s bands are for the likelihoods "1", the rarest, to "5". For others, give "bands".'
    )
    known = [(n, each) for n, each in enumerate(matrix.likelihoods) if each.id in _ICAO_LIKELIHOODS]
    for position, each in enumerate(matrix.likelihoods):
        if each.id not in _ICAO_LIKELIHOODS:
            message = f"Likelihood {quote(each.id)} is in no band. {advice}"
            findings.at(position, "id").error("unknown_reference", message)
    for (_, lower), (position, upper) in pairwise(known):
        if upper.id < lower.id and upper.at_least > lower.at_least:
            message = (
                f"The likelihoods are out of order: {quote(upper.id)} is more frequent than "
                f"{quote(lower.id)}. {advice}"
            )
            findings.at(position, "id").error("invalid_value", message)


def _check_bands(matrix: Matrix, bands: dict[str, list[str]], findings: Findings) -> None:
    most = limits.MATRIX_CLASSES
    if (
        len(bands) > most
        or sum(map(len, bands.values())) > most**2
        or (len(severities_of(matrix)) > most)
    ):
        message = f"A matrix may have {most} likelihoods, {most} severities and {most} bands."
        raise limit_exceeded(message, "/matrix/bands")
    owners: dict[str, str] = {}
    for band, cells in bands.items():
        for position, cell in enumerate(cells):
            here = findings.at(band, position)
            if not _severity_in(cell, matrix):
                example = quote(matrix.likelihoods[0].id + "A")
                message = (
                    f"Cell {quote(cell)} is not a likelihood and then a severity, as {example}."
                )
                here.error("unknown_reference", message)
            elif (owner := owners.setdefault(cell, band)) != band:
                message = f"Cell {quote(cell)} is in both {quote(owner)} and {quote(band)}."
                here.error("duplicate_id", message)


def _severity_in(cell: str, matrix: Matrix) -> str:
    """What is left after the longest likelihood that starts it. Empty if none does."""
    ids = [each.id for each in matrix.likelihoods if each.id != cell and cell.startswith(each.id)]
    return cell.removeprefix(max(ids, key=len)) if ids else ""
