"""Each event's chance of occurring, its repeats of an earlier action included."""

from hra.core.findings import Findings
from hra.fault_tree.occasions import exact_chances
from hra.fault_tree.reach import within_reach
from hra.fault_tree.top import Top


def marginals(top: Top, findings: Findings) -> list[float | None]:
    events, wiring = top.structure.tree.events, top.structure.wiring
    occurs, absent = top.events.occurs.tolist(), top.events.absent.tolist()
    chances, tasks = occurs[: len(events)], set(top.events.of_tasks.tolist())
    after_a_task, entangled = set(tasks), set[int]()
    for number, (earlier, repeats, repeats_success) in wiring.links.items():
        repeated = occurs[repeats] * chances[earlier]
        if repeats_success:
            chances[number] = repeated + absent[repeats] * occurs[number]
        else:
            chances[number] = occurs[number] + absent[number] * repeated
        if earlier in after_a_task:
            after_a_task.add(number)
            # The product of two tasks' means is not the mean of their product.
            if earlier in entangled or (number in tasks and not repeats_success):
                entangled.add(number)
    found = {}
    if numbers := sorted(entangled):
        with within_reach("The probabilities of some dependent events", findings):
            circuit, literals = wiring.circuit([events[number].id for number in numbers])
            found = dict(zip(numbers, exact_chances(circuit, literals, top.events), strict=True))
    return [found.get(n) if n in entangled else chance for n, chance in enumerate(chances)]
