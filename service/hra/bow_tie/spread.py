"""The spread of each consequence's frequency, when the inputs are drawn at random."""

import numpy as np

from hra.bow_tie.compiled import Compiled
from hra.bow_tie.lines import Lines
from hra.bow_tie.result import BowTieUncertainty, ConsequenceSpread
from hra.bow_tie.tolerance import rounded_up
from hra.core.findings import Findings
from hra.fault_tree.events import Events
from hra.fault_tree.reach import within_reach
from hra.fault_tree.spread import draws_for
from hra.sensitivity.uncertainty import Draws, Uncertainty, spreads_of, warn_of_narrow_spread


def assess_spread(
    lines: Lines, compiled: Compiled, events: Events, asked: Uncertainty, findings: Findings
) -> BowTieUncertainty | None:
    more = compiled.size + len(lines.limits)
    draws = draws_for(lines.study, events, asked, findings, more=more)
    with within_reach("The uncertainty", findings):
        return _spread(lines, compiled, draws, findings)
    return None


def _spread(
    lines: Lines, compiled: Compiled, draws: Draws, findings: Findings
) -> BowTieUncertainty:
    study = lines.study
    chances, fixed = compiled.drawn(draws, findings)
    top, frequencies = np.zeros(draws.count), np.zeros((draws.count, len(lines.limits)))
    for threat, to_top, to_ends in zip(
        study.threats, compiled.of_threats, compiled.of_lines, strict=True
    ):
        arises = threat.frequency * draws.lognormal(threat.error_factor or 1)
        top += arises * chances[:, to_top]
        frequencies += arises[:, None] * chances[:, to_ends] * lines.givens
    ratios = frequencies / lines.limits
    is_over = rounded_up(ratios) >= 1
    figures = np.column_stack([top, ratios.sum(axis=1), frequencies])
    warn_of_narrow_spread(draws, figures, findings)
    of_top, of_risk, *of_consequences = spreads_of(figures)
    return BowTieUncertainty(
        samples=draws.count,
        top_frequency=of_top,
        risk=of_risk,
        consequences=[
            ConsequenceSpread(id=each.id, name=each.name, chance_over_limit=over, **dict(spread))
            for each, over, spread in zip(
                study.consequences, is_over.mean(axis=0).tolist(), of_consequences, strict=True
            )
        ],
        chance_any_over_limit=float(is_over.any(axis=1).mean()),
        fixed=fixed,
        fixed_threats=[
            t.id for t in study.threats if (t.error_factor or 1) == 1 or not t.frequency
        ],
    )
