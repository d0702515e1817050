"""The spread of each outcome and sequence, when the inputs are drawn at random."""

from itertools import zip_longest

import numpy as np

from hra.core.findings import Findings
from hra.event_tree.endings import Endings
from hra.event_tree.result import EndingSpread, EventTreeUncertainty
from hra.event_tree.study import Tree
from hra.fault_tree.events import Events
from hra.fault_tree.reach import within_reach
from hra.fault_tree.spread import draws_for
from hra.sensitivity.uncertainty import Draws, Uncertainty, spreads_of, warn_of_narrow_spread


def assess_spread(
    tree: Tree, endings: Endings, events: Events, asked: Uncertainty, findings: Findings
) -> EventTreeUncertainty | None:
    draws = draws_for(tree, events, asked, findings, more=len(endings.joint))
    with within_reach("The uncertainty", findings):
        return _spread(tree, endings, events, draws, findings)
    return None


def _spread(
    tree: Tree, endings: Endings, events: Events, draws: Draws, findings: Findings
) -> EventTreeUncertainty:
    of_tops, _, fixed = endings.joint.drawn(tree, events, draws, findings)
    chances = np.hstack([endings.of_outcomes(of_tops), endings.of_sequences(of_tops)])
    initiator, frequencies = tree.initiator, chances[:, :0]
    if initiator.frequency is not None:
        factor = initiator.error_factor or 1
        frequencies = chances * (initiator.frequency * draws.lognormal(factor, 1))
        fixed = [initiator.id] * (factor == 1) + fixed
    warn_of_narrow_spread(draws, np.hstack([chances, frequencies]), findings)
    labels = [*((o, None) for o in endings.outcomes), *((s.id, s.name) for s in tree.sequences)]
    spreads = [
        EndingSpread(id=id_, name=name, frequency=of_frequency, **dict(of_chance))
        for (id_, name), of_chance, of_frequency in zip_longest(
            labels, spreads_of(chances), spreads_of(frequencies)
        )
    ]
    count = len(endings.outcomes)
    return EventTreeUncertainty(
        samples=draws.count, outcomes=spreads[:count], sequences=spreads[count:], fixed=fixed
    )
