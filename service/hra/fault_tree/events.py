"""Each event's probability, from whichever field gives it."""

from math import expm1

from hra.core.findings import Findings
from hra.evidence.pairwise import onisawa, weigh_checked
from hra.evidence.pairwise_result import Weighing
from hra.fault_tree.tree import Event, Tree


def weigh_judgements(tree: Tree, findings: Findings) -> Weighing | None:
    return weigh_checked(tree.judgements, findings.at("judgements")) if tree.judgements else None


def probabilities(tree: Tree, weighing: Weighing | None) -> list[float]:
    judged = {item.id: item.probability for item in weighing.items} if weighing else {}

    def probability(event: Event) -> float:
        if event.probability is not None:
            return event.probability
        if event.rate is not None:
            return abs(expm1(-event.rate * (tree.mission_time or 0)))
        if event.possibility is not None:
            return onisawa(event.possibility)
        return judged[event.id] if event.state is None else float(event.state)

    return [probability(event) for event in tree.events]
