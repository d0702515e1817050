"""Runs the analyses of a checked bow-tie."""

import numpy as np

from hra.bow_tie.lines import Batch, Lines
from hra.bow_tie.result import BarrierResult, Result, ThreatResult
from hra.bow_tie.study import Study
from hra.bow_tie.tolerance import is_over
from hra.bow_tie.verdicts import judge, warn_of_the_unplaced
from hra.core.request import Admitted
from hra.fault_tree.events import events_of


def run(admitted: Admitted[Study]) -> Result:
    study, findings, meta = admitted
    events, lines = events_of(study, findings), Lines(study)
    grid = Batch(lines, lines.grid(lines.sides(lines.literals)))
    flows = lines.frequencies[:, None] * grid.spread_out(grid.joint.chances(events))
    own = Batch(lines, np.array([*lines.literals.values(), 0]))
    chances = dict(zip(lines.barriers, own.spread_out(own.joint.chances(events)), strict=False))
    verdicts = judge(study, flows[:, :-1].sum(axis=0) * lines.givens, lines.by_hand(chances))
    warn_of_the_unplaced(study, verdicts, findings)
    risks = flows[:, :-1] @ (lines.givens / lines.limits)
    return Result(
        top=study.top,
        top_frequency=flows[:, -1].sum(),
        risk=sum(each.ratio for each in verdicts),
        tolerable=not any(is_over(each.ratio) for each in verdicts),
        threats=[
            ThreatResult(id=threat.id, name=threat.name, top_frequency=top, risk=risk)
            for threat, top, risk in zip(study.threats, flows[:, -1], risks, strict=True)
        ],
        consequences=verdicts,
        barriers=[
            BarrierResult(id=name, roles=[], probability=p, risk_if_lost=None, risk_if_perfect=None)
            for name, p in chances.items()
        ],
        single_points=[],
        shared_causes=[],
        uncertainty=None,
        improvements=None,
        judgements=events.weighing,
        warnings=findings.warnings,
        meta=meta,
    )
