"""From Open-PSA files to the fields of a fault tree."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from hra.core.errors import invalid
from hra.core.schema import Notice
from hra.core.wording import quote_all
from hra.formats.document import Document
from hra.formats.reading import Reading, only_top, with_options
from hra.formats.safe_xml import Element
from hra.formats.trees.open_psa import attributes, grammar, settings
from hra.formats.trees.open_psa.builder import Builder
from hra.formats.trees.open_psa.chances import Chances
from hra.formats.trees.open_psa.definitions import Definition, Definitions
from hra.formats.trees.open_psa.expressions import Expressions
from hra.formats.trees.open_psa.settings import raise_errors

_OF_EVENT_TREES = (
    *grammar.EVENT_TREE_KINDS,
    *("define-initiating-event-group", "define-consequence", "define-consequence-group"),
)
_GATES = ("gate", "member")
"""A member of a common-cause group becomes a gate."""
_ONLY_SETS = ', or ask /fault-tree/file only for "cut_sets" or "path_sets" in "analyses"'


def read(documents: Sequence[Document], options: Mapping[str, Any], prefix: str = "") -> Reading:
    """`prefix` is the pointer of the tree in its request."""
    definitions = _definitions(documents)
    chances = Chances(Expressions(definitions), settings.mission_time_in(options, prefix))
    tree = Builder(definitions, chances)
    raise_errors(documents)

    meaning = settings.meaning_in(options, prefix)
    if tree.bare and _asks_only_for_sets(options):
        _warn_of_idle_probabilities(tree.bare, chances)
    else:
        settings.set_chances(chances, meaning or chances.likely_meaning(), options, documents)
    settings.warn_of_idle_options(options, chances.expressions, documents[0])

    fields = tree.fields()
    if "top" not in options:
        marked = [defined.id for defined in definitions.all if attributes.TOP in defined.attributes]
        members = {member.id for group in definitions.members.values() for member in group}
        gates = [gate for gate in fields["gates"] if gate["id"] not in members]
        fields["top"] = marked[0] if len(marked) == 1 else only_top(gates, prefix)

    def locate(notice: Notice) -> Notice:
        return tree.locate(notice, notice.pointer.removeprefix(prefix), _ONLY_SETS)

    of_the_request = {name: value for name, value in options.items() if name != "histogram"}
    return Reading(with_options(fields, of_the_request), locate)


def _definitions(documents: Sequence[Document]) -> Definitions:
    files = [(grammar.parse(document), document) for document in documents]
    with_event_trees = [_pass_over_event_trees(*file) for file in files]
    for root, document in files:
        grammar.Checker(document).check_all(root)
    raise_errors(documents)
    definitions = Definitions()
    for root, document in files:
        definitions.collect(root, document)
    for defined in definitions.all:
        defined.read()
    raise_errors(documents)
    if any(with_event_trees) and all(defined.kind not in _GATES for defined in definitions.all):
        message = "The files define no gate. Upload event trees to /event-tree/file."
        raise invalid("missing", message)
    return definitions


def _pass_over_event_trees(root: Element, document: Document) -> bool:
    """Whether there were any. They are emptied, since removing one would hide the text after it."""
    if found := list(root.iterchildren(*_OF_EVENT_TREES)):
        names = quote_all(dict.fromkeys(element.get("name", "") for element in found))
        message = (
            f"Event trees, and what belongs to them, were passed over: {names}. No house event "
            "that they set was changed. /event-tree/file reads them."
        )
        document.warn(found[0].sourceline, "passed_over", message)
    for element in found:
        element.clear(keep_tail=True)
        element.tag = "attributes"
    return bool(found)


def _asks_only_for_sets(options: Mapping[str, Any]) -> bool:
    analyses = options.get("analyses")
    return (
        isinstance(analyses, list)
        and bool(analyses)
        and all(analysis in ("cut_sets", "path_sets") for analysis in analyses)
        and options.get("uncertainty") is None
        and options.get("improvements") is None
    )


def _warn_of_idle_probabilities(bare: Collection[Definition], chances: Chances) -> None:
    if chances.sources:
        first, names = next(iter(bare)), quote_all([event.id for event in bare])
        message = f"There is no probability for {names}, so those of the others were passed over."
        first.document.warn(first.element.sourceline, "passed_over", message)
