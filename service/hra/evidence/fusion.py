"""From a panel's opinions to one."""

from collections.abc import Sequence

import numpy as np
from pydantic import TypeAdapter

from hra.core.arrays import Floats
from hra.core.findings import Findings
from hra.core.request import Admitted, admit
from hra.evidence.conjunction import conjoin
from hra.evidence.distance import distances_from_the_rest
from hra.evidence.masses import MassFunction, MassTable, members, membership, reading_order
from hra.evidence.panel import FocalMass, Panel, Rule, Source
from hra.evidence.result import Fusion, Result, SourceReport
from hra.evidence.rules import RULES

_HIGH_CONFLICT = 0.9
_FOCAL_MASSES = TypeAdapter(list[FocalMass])


def fuse(panel: Panel) -> Result:
    """Combine the opinions of a panel under one rule of Dempster-Shafer theory."""
    return answer(admit(panel))


def answer(admitted: Admitted[Panel]) -> Result:
    panel, findings, meta = admitted
    fusion = combine(panel.sources, panel.frame, panel.rule, findings.at("sources"))
    return Result(**dict(fusion), warnings=findings.warnings, meta=meta)


def combine(
    sources: Sequence[Source], frame: Sequence[str], rule: Rule, findings: Findings
) -> Fusion:
    """Fuse sources that have passed `check_sources`."""
    with findings.blamed():
        stated = MassTable.of(sources, frame)
        table = stated.discounted(np.array([source.reliability for source in sources]))
        conjunction = conjoin(table)
        combined = RULES[rule](table, conjunction)
    conflict = conjunction.conflict
    if rule == "dempster" and conflict > _HIGH_CONFLICT:
        findings.warn(
            "high_conflict",
            f"Dempster's rule discards the conflict, here over {_HIGH_CONFLICT} of the mass, and "
            "rests on what remains. Look at each source's distance, and compare another rule.",
        )

    names = {focal: [frame[i] for i in members(focal)] for focal in {*stated.sets, *combined}}

    def listed(masses: MassFunction) -> list[FocalMass]:
        return _FOCAL_MASSES.validate_python(
            [{"set": names[s], "mass": m} for s, m in masses.items()]
        )

    def by_hypothesis(values: Floats) -> dict[str, float]:
        return dict(zip(frame, np.minimum(values, 1).tolist(), strict=True))

    sets = sorted((focal for focal, mass in combined.items() if mass > 0), key=reading_order)
    masses = np.minimum([combined[focal] for focal in sets], 1)
    holds = membership(sets, len(frame))
    sizes = holds.sum(axis=1)
    distances = distances_from_the_rest(stated).tolist() if len(sources) > 1 else [None]
    return Fusion(
        rule=rule,
        conflict=conflict,
        step_conflicts=conjunction.step_conflicts,
        masses=listed(dict(zip(sets, masses.tolist(), strict=True))),
        belief=by_hypothesis((masses * (sizes == 1)) @ holds),
        plausibility=by_hypothesis(masses @ holds),
        pignistic=by_hypothesis((masses / sizes) @ holds),
        sources=[
            SourceReport(
                id=source.id,
                name=source.name,
                reliability=source.reliability,
                distance=distance,
                masses=listed(row),
            )
            for source, distance, row in zip(sources, distances, stated.rows(), strict=True)
        ],
    )
