"""Which initiating event to follow, and how often it happens."""

from collections.abc import Mapping
from math import exp
from statistics import NormalDist
from typing import Any

from hra.core.errors import invalid
from hra.core.wording import quote, quote_all, suggestion
from hra.formats.document import numbers
from hra.formats.reading import OpenChoiceError
from hra.formats.trees.open_psa import attributes, grammar
from hra.formats.trees.open_psa.chances import Chances
from hra.formats.trees.open_psa.definitions import Definition, Definitions
from hra.formats.trees.open_psa.evaluation import EvaluationError
from hra.formats.trees.open_psa.event_trees.instructions import Interpreter, Leg
from hra.formats.trees.open_psa.event_trees.model import Model
from hra.formats.trees.open_psa.expressions import Call, Expression, Parameter, parameters_in
from hra.formats.trees.open_psa.formulas import Fields
from hra.formats.trees.open_psa.histograms import Meaning
from hra.sensitivity.uncertainty import log_deviation

OPTION = "initiating_event"


def chosen(model: Model, options: Mapping[str, Any]) -> tuple[Definition, Definition]:
    """With its event tree. A tree stands in for the initiating event if the files give it none."""
    if not model.parts:
        message = "The files define no event tree. Upload a fault tree to /fault-tree/file."
        raise invalid("missing", message)
    initiators = model.named["initiating-event"]
    with_trees = {name: each for name, each in initiators.items() if each.element.get("event-tree")}
    choices = with_trees or model.named["event-tree"]
    if (name := options.get(OPTION)) is None and len(choices) > 1:
        message = (
            f"Several could be the initiating event: {quote_all(choices)}. Choose one with the "
            f'option "{OPTION}".'
        )
        raise OpenChoiceError.among(list(choices), "ambiguous_top", message, f"/{OPTION}")
    name = next(iter(choices)) if name is None else name
    if not isinstance(name, str):
        raise invalid("wrong_type", f'The "{OPTION}" must be text.', f"/{OPTION}")
    if name not in choices:
        message = f"{quote(name)} is no initiating event with an event tree."
        raise invalid("unknown_reference", f"{message} {suggestion(name, choices)}", f"/{OPTION}")
    start = choices[name]
    if with_trees:
        tree = start.element.get("event-tree", "").strip()
        return start, model.find("event-tree", tree, start.element, start, start)
    message = f"No initiating event names an event tree, so {quote(name)} stands in for one."
    start.document.warn(start.element.sourceline, "event_tree_reading", message)
    return start, start


class Initiator:
    """What it collects or holds is its frequency, and no part of any probability."""

    def __init__(
        self,
        defined: Definition,
        tree: Definition,
        interpreter: Interpreter,
        definitions: Definitions,
    ) -> None:
        self._defined, self.leg = defined, Leg(defined, defined.element, defined, tree)
        self.events: list[Definition] = []
        """The basic events that give the frequency."""
        for element in () if defined is tree else defined.body:
            if element.tag in grammar.INSTRUCTIONS:
                interpreter.run([element], self.leg)
            elif element.tag != "basic-event":
                self.leg.factors.append(interpreter.expression(element, defined))
            elif event := definitions.find(element, defined):
                if event.kind == "member" or len(event.body) != 1:
                    fault = f"takes its frequency from {quote(event.id)}, which has no expression."
                    raise defined.refusal(element, "missing", fault)
                self.events.append(event)
                self.leg.factors.append(interpreter.expression(event.body[0], event))
        for formula, user, _ in self.leg.formulas[:1]:
            fault = (
                "has a <collect-formula> for the initiating event, but all probabilities are given "
                "that event. Collect it in the <initial-state>, or give a frequency."
            )
            raise user.refusal(formula, "unsupported", fault)
        self._factors, self.leg.factors = self.leg.factors, []

    def fields(self, chances: Chances, meaning: Meaning) -> Fields:
        defined = self._defined
        fields: Fields = {
            "id": defined.id,
            "name": defined.label,
            "note": defined.attributes.get(attributes.NOTE),
        }
        for field, name in attributes.OF_AN_INITIATOR.items():
            if (text := defined.attributes.get(name)) is not None:
                if self._factors:
                    fault = f'has both a frequency and the attribute "{name}".'
                    raise defined.refusal(defined.element, "conflicting_fields", fault)
                fields[field] = self._number(name, text)
        try:
            fields |= self._frequency(chances, meaning) if self._factors else {}
        except EvaluationError as error:
            raise error.refusal() from None
        return {field: value for field, value in fields.items() if value is not None}

    def require_own_draws(self, chances: Chances, meaning: Meaning) -> None:
        """The frequency is drawn apart from the events, so no doubt may be in both."""
        sources = [source for source, _ in chances.sources if source.defined not in self.events]
        of_events = parameters_in(each for source in sources for each in source.expressions)
        one_draw = chances.evaluator(meaning, seed=0)
        shared = parameters_in(self._factors) & of_events
        for parameter in (each for each in chances.expressions.parameters if each in shared):
            if not isinstance(one_draw.value(parameter, parameter.defined), float):
                fault = (
                    "is in doubt, and bears on both the initiating event and what follows it. They "
                    'cannot be drawn together. Give each its own, or leave out "uncertainty".'
                )
                raise parameter.defined.refusal(parameter.defined.element, "unsupported", fault)

    def _frequency(self, chances: Chances, meaning: Meaning) -> Fields:
        defined, at_means = self._defined, chances.evaluator(meaning)
        product = Call("mul", self._factors, defined.element, defined)
        fields: Fields = {"frequency": at_means.value(product, defined)}
        one_draw = chances.evaluator(meaning, seed=0)
        varying = [f for f in self._factors if not isinstance(one_draw.value(f, defined), float)]
        if not varying:
            return fields
        deviate = _behind_parameters(varying[0])
        if len(varying) == 1 and isinstance(deviate, Call) and deviate.tag == "lognormal-deviate":
            given = [one_draw.value(operand, defined) for operand in deviate.operands]
            if len(fixed := [each for each in given if isinstance(each, float)]) == len(given):
                if len(fixed) == 3 and fixed[2] == 0.95:
                    return fields | {"error_factor": fixed[1]}
                sigma = log_deviation(*fixed[1:]) if len(fixed) == 3 else fixed[1]
                return fields | {"error_factor": exp(sigma * NormalDist().inv_cdf(0.95))}
        message = (
            f'The frequency of {quote(defined.id)} stays at its mean, in "uncertainty" too. Only a '
            "lognormal one is drawn."
        )
        defined.document.warn(defined.element.sourceline, "deviates_at_mean", message)
        return fields

    def _number(self, name: str, text: str) -> float:
        try:
            (number,) = numbers(text)
        except ValueError:
            fault = f'has the "{name}" {quote(text)}, which is not a number.'
            raise self._defined.refusal(self._defined.element, "invalid_value", fault) from None
        return number


def _behind_parameters(expression: Expression) -> Expression:
    while isinstance(expression, Parameter):
        expression = expression.expression
    return expression
