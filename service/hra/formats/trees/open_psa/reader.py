"""From Open-PSA files to the fields of a fault tree."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any, cast, get_args

from hra.core.errors import InvalidInputError, invalid
from hra.core.findings import Findings
from hra.core.schema import Notice
from hra.core.wording import quote, quote_all
from hra.formats.document import Document
from hra.formats.reading import Reading, only_top, with_options
from hra.formats.trees.open_psa import attributes, grammar
from hra.formats.trees.open_psa.builder import Builder
from hra.formats.trees.open_psa.chances import Chances
from hra.formats.trees.open_psa.definitions import Definition, Definitions
from hra.formats.trees.open_psa.expressions import Expressions
from hra.formats.trees.open_psa.formulas import Fields
from hra.formats.trees.open_psa.histograms import Meaning
from hra.sensitivity.uncertainty import Uncertainty


def read(documents: Sequence[Document], options: Mapping[str, Any], prefix: str = "") -> Reading:
    """`prefix` is the pointer of the tree in its request."""
    roots = [grammar.parse(document) for document in documents]
    _raise_errors(documents)
    definitions = Definitions()
    for root, document in zip(roots, documents, strict=True):
        definitions.collect(root, document)
    _raise_errors(documents)
    chances = Chances(Expressions(definitions), _mission_time(options, prefix))
    tree = Builder(definitions, chances)
    _raise_errors(documents)

    asked_meaning = _meaning(options, prefix)
    if tree.bare and _asks_only_for_sets(options):
        _warn_of_idle_probabilities(tree.bare, chances)
    else:
        meaning = asked_meaning or chances.likely_meaning()
        chances.set_probabilities(meaning)
        _raise_errors(documents)
        if uncertainty := _uncertainty(options):
            with Findings().at("uncertainty").blamed():
                chances.set_draws(meaning, uncertainty)
            _raise_errors(documents)
    _warn_of_idle_options(options, chances.expressions, documents[0])

    fields: Fields = dict(tree.parts)
    if tree.categories:
        fields["hfacs_categories"] = list(tree.categories.values())
    if "top" not in options:
        marked = [defined.id for defined in definitions.all if attributes.TOP in defined.attributes]
        members = {member.id for group in definitions.members.values() for member in group}
        gates = [gate for gate in fields["gates"] if gate["id"] not in members]
        fields["top"] = marked[0] if len(marked) == 1 else only_top(gates, prefix)

    def locate(notice: Notice) -> Notice:
        match notice.pointer.removeprefix(prefix).split("/")[1:]:
            case ["gates" | "events" as part, index, *_]:
                defined = tree.origins[part][int(index)]
                is_bare = notice.code == "missing" and defined in tree.bare
                message = _lacks_expression(defined) if is_bare else notice.message
                return defined.document.notice(defined.element.sourceline, notice.code, message)
        return notice

    of_the_request = {name: value for name, value in options.items() if name != "histogram"}
    return Reading(with_options(fields, of_the_request), locate)


def _raise_errors(documents: Sequence[Document]) -> None:
    if errors := [error for document in documents for error in document.errors]:
        raise InvalidInputError(errors)


def _mission_time(options: Mapping[str, Any], prefix: str) -> float | None:
    time = options.get("mission_time")
    if time is None:
        return None
    if type(time) not in (int, float) or not 0 <= time < 1e300:
        message = "The mission time must be a number from 0 up."
        raise invalid("invalid_value", message, f"{prefix}/mission_time")
    return float(time)


def _meaning(options: Mapping[str, Any], prefix: str) -> Meaning | None:
    if (meaning := options.get("histogram")) not in (None, *get_args(Meaning)):
        message = 'The option "histogram" must be "specification" or "scram".'
        raise invalid("invalid_value", message, f"{prefix}/histogram")
    return cast(Meaning | None, meaning)


def _uncertainty(options: Mapping[str, Any]) -> Uncertainty | None:
    try:
        asked = options.get("uncertainty")
        return None if asked is None else Uncertainty.model_validate(asked)
    except InvalidInputError:
        return None  # the request's own checks will say why


def _asks_only_for_sets(options: Mapping[str, Any]) -> bool:
    analyses = options.get("analyses")
    return (
        isinstance(analyses, list)
        and bool(analyses)
        and all(analysis in ("cut_sets", "path_sets") for analysis in analyses)
        and options.get("uncertainty") is None
        and options.get("improvements") is None
    )


def _lacks_expression(event: Definition) -> str:
    return (
        f"The basic-event {quote(event.id)} has no expression for its probability. Give it one, "
        'or ask /fault-tree/file only for "cut_sets" or "path_sets" in "analyses".'
    )


def _warn_of_idle_probabilities(bare: Collection[Definition], chances: Chances) -> None:
    if chances.sources:
        first, names = next(iter(bare)), quote_all([event.id for event in bare])
        message = f"There is no probability for {names}, so those of the others were passed over."
        first.document.warn(first.element.sourceline, "passed_over", message)


def _warn_of_idle_options(
    options: Mapping[str, Any], expressions: Expressions, document: Document
) -> None:
    for option, tag, is_used in (
        ("mission_time", grammar.TIME, expressions.uses_the_time),
        ("histogram", "histogram", bool(expressions.histograms)),
    ):
        if options.get(option) is not None and not is_used:
            message = f'The "{option}" has no effect, since nothing uses <{tag}>.'
            document.warn(None, "unused", message)
