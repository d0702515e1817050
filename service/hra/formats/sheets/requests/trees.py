"""The request of /fault-tree, from its tables."""

from hra.core.wording import quote
from hra.formats.reading import only_top
from hra.formats.sheets.requests import bn_slim, gates, judgements
from hra.formats.sheets.requests.anchors import ANCHORS
from hra.formats.sheets.requests.book import Book, Fields, Route
from hra.formats.sheets.requests.events import events
from hra.formats.sheets.requests.experts import EXPERTS
from hra.formats.sheets.requests.priors import PRIORS, VOTES
from hra.formats.sheets.requests.settings import SETTINGS
from hra.formats.sheets.requests.tree_tables import EVENTS, GATES
from hra.formats.sheets.requests.values import time_unit


def tree(book: Book) -> Fields:
    for table in book.tables(GATES, required=True):
        gates.settle_links(table)
    nodes = [node for table in book.tables(GATES, EVENTS) for node in gates.nodes_of(table)]
    ids = {" ".join(node.label.text.split()): node.label.text for node in nodes}
    children = gates.links(nodes, ids)
    parents = {parent for parent, _ in children}
    of_gates: list[gates.Node] = []
    of_events: list[gates.Node] = []
    for node in nodes:
        (of_gates if gates.is_gate(node, parents) else of_events).append(node)
    inner = gates.gates(book, of_gates, children, ids)
    used = {name for gate in inner.values() for name in gate["inputs"]}
    leaves = events(book, of_events, used, inner)
    for table in book.tables(GATES):
        gates.doubt_spilt_inputs(book, table, ids.keys() - used)
    _doubt_units_of_time(book)
    fields: Fields = {"gates": list(inner.values()), "events": leaves} | _models(book, leaves)
    comparisons = fields.get("judgements", {}).get("comparisons", ())
    known = {*ids, *ids.values()}
    leaves += [
        {"id": i} for each in comparisons for i in each["items"] if i in used and i not in known
    ]
    if not leaves:
        book.tables(EVENTS, required=True)
    if "top" not in book.settings and "top" not in book.options:
        book.raise_errors()
        # A misspelt input leaves its gate unused, which must not be blamed on there being two tops.
        is_sound = used <= {*inner, *(event["id"] for event in leaves)}
        fields["top"] = only_top(fields["gates"] if is_sound else fields["gates"][:1])
    return fields


def _doubt_units_of_time(book: Book) -> None:
    heads = [
        c.heads[-1] for t in book.tables(GATES, EVENTS) for c in t.columns_of("rate") if c.heads
    ]
    labels = [record["setting"] for table in book.tables(SETTINGS) for record in table.records()]
    timed = [cell for cell in (*heads, *labels) if time_unit(cell.text)]
    for cell in timed:
        if time_unit(cell.text) != time_unit(timed[0].text):
            message = (
                f"Its unit of time is not that of {quote(timed[0].text)}, and none is converted."
            )
            cell.warn("doubtful_header", f"{message} Give all in one unit.")


def _models(book: Book, leaves: list[Fields]) -> Fields:
    """The judgements and the tasks that events may take their probabilities from."""
    fields: Fields = {}
    settings = book.settings
    if book.tables(judgements.MATRICES):
        method = {"method": settings.pop("method")} if "method" in settings else {}
        fields["judgements"] = judgements.judgements(book, ("judgements",)) | method
    else:
        for table in book.tables(EXPERTS):
            table.pass_over("there are no matrices for these experts")
    tables = book.tables(bn_slim.TASK_WEIGHTS, PRIORS, VOTES)
    is_whole = book.tables(bn_slim.TASK_WEIGHTS) and book.tables(PRIORS, VOTES)
    for table in () if is_whole or any("task" in event for event in leaves) else tables:
        table.pass_over("no event has a task", is_doubtful=True)
    if any(table.kind for table in tables):
        own = {name: settings.pop(name) for name in ("scale", "discretization") if name in settings}
        fields["bn_slim"] = bn_slim.operation(book, ("bn_slim",)) | own
    else:
        for table in book.tables(ANCHORS):
            table.pass_over("there are no tasks for these anchors", is_doubtful=True)
    return fields


ROUTE = Route((GATES, EVENTS, *judgements.KINDS, *bn_slim.KINDS), ("gates", "events"), tree)
