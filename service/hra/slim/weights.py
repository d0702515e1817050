"""The weights of the PSFs, given or fused."""

from collections.abc import Mapping, Sequence

import numpy as np

from hra.core.arrays import Floats, shares
from hra.core.findings import Findings
from hra.core.wording import quote, quote_all
from hra.evidence.result import Fusion

_NOTABLE_SHARE = 0.2
_NOTABLE_GAP = 0.01


def rescaled(weights: Mapping[str, float], psfs: Sequence[str]) -> dict[str, float]:
    """Weights that sum to 1, in the order of the study's PSFs."""
    named = [psf for psf in psfs if psf in weights]
    return dict(zip(named, shares([weights[psf] for psf in named]).tolist(), strict=True))


def warn_of_distorted_weights(fusion: Fusion, findings: Findings) -> None:
    """Rules made for evidence can sharpen or flatten weights that every expert agrees on."""
    if dropped := [psf for psf, weight in fusion.pignistic.items() if weight == 0]:
        message = f"The fused weight of {quote_all(dropped)} is 0, so those ratings have no effect."
        findings.warn("zero_weight", message)
    stated = _mean_weights(fusion)
    gaps = {psf: abs(weight - stated[psf]) for psf, weight in fusion.pignistic.items()}
    notable = [psf for psf in gaps if gaps[psf] > max(_NOTABLE_SHARE * stated[psf], _NOTABLE_GAP)]
    if notable:
        psf = max(notable, key=gaps.__getitem__)
        findings.warn(
            "weights_far_from_mean",
            f"Fusion gives {quote(psf)} the weight {fusion.pignistic[psf]:.3g}, where the experts' "
            f'mean is {stated[psf]:.3g}. The rule "mean", with full reliability, keeps the mean.',
        )


def _mean_weights(fusion: Fusion) -> Mapping[str, float]:
    mean: dict[str, float] = dict.fromkeys(fusion.pignistic, 0.0)
    for source in fusion.sources:
        for focal in source.masses:
            for psf in focal.set:
                mean[psf] += focal.mass / len(focal.set) / len(fusion.sources)
    return mean


def as_matrix(rows: Sequence[Mapping[str, float]], psfs: Sequence[str]) -> Floats:
    """A row for each task and a column for each PSF, with 0 where a PSF does not bear on it."""
    zeros = [0.0] * len(psfs)
    return np.array([[*map(row.get, psfs, zeros)] for row in rows])
