"""The probabilities of a model's events, at the means and in draws."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field

from hra.formats.trees.open_psa import histograms
from hra.formats.trees.open_psa.attributes import DRAW_GROUP
from hra.formats.trees.open_psa.common_cause import Group
from hra.formats.trees.open_psa.definitions import Definition
from hra.formats.trees.open_psa.evaluation import EvaluationError, Evaluator, Value
from hra.formats.trees.open_psa.expressions import Call, Expression, Expressions, Parameter
from hra.formats.trees.open_psa.formulas import Fields
from hra.sensitivity.uncertainty import Uncertainty, require_room_to_draw

_SOURCES = {"specification": "the specification", "scram": "SCRAM"}


@dataclass(slots=True)
class Single:
    """A basic event that is in no common-cause group."""

    defined: Definition
    expression: Expression

    @property
    def expressions(self) -> list[Expression]:
        return [self.expression]

    def chances(self, evaluator: Evaluator) -> list[Value]:
        return [evaluator.value(self.expression, self.defined)]


@dataclass
class Chances:
    expressions: Expressions
    mission_time: float | None
    sources: list[tuple[Single | Group, list[Fields]]] = field(default_factory=list)
    """Each with the events that get their probabilities from it."""

    def likely_meaning(self) -> histograms.Meaning:
        """One for all histograms, since a model has one author."""
        if self.expressions.histograms and not self._fits("scram") and self._fits("specification"):
            return "specification"
        return "scram"

    def set_probabilities(self, meaning: histograms.Meaning) -> None:
        evaluator, errors = self._primed(meaning)
        for _, event, chance in self._evaluated(evaluator, errors):
            event["probability"] = chance
        _report(errors)
        if not errors:
            for source, _ in self.sources:
                if isinstance(source, Group):
                    source.check_sum(evaluator)
            for histogram in self.expressions.histograms:
                _warn_of_meanings(histogram, evaluator)

    def set_draws(self, meaning: histograms.Meaning, asked: Uncertainty) -> None:
        """Give each event that varies its draws."""
        evaluator = Evaluator(self.mission_time, meaning, asked.samples, asked.seed)
        errors: list[EvaluationError] = []
        drawn = 0
        for source, event, chance in self._evaluated(evaluator, errors):
            if not isinstance(chance, float):
                require_room_to_draw(asked, drawn := drawn + 1)
                event["draws"] = chance.tolist()
                event["draw_group"] = source.defined.attributes.get(DRAW_GROUP) or None
        _report(errors)

    def evaluator(self, meaning: histograms.Meaning, seed: int | None = None) -> Evaluator:
        """At the means or, with a seed, for one draw."""
        return self._primed(meaning, seed)[0]

    def _primed(
        self, meaning: histograms.Meaning, seed: int | None = None
    ) -> tuple[Evaluator, list[EvaluationError]]:
        """An evaluator that knows the parameters, and the faults of those that nothing uses."""
        evaluator, errors = Evaluator(self.mission_time, meaning, seed=seed), []
        for parameter in self.expressions.parameters:
            try:
                evaluator.value(parameter, parameter.defined)
            except EvaluationError as error:
                errors += [] if parameter.is_used else [error]
        return evaluator, errors

    def _evaluated(
        self, evaluator: Evaluator, errors: list[EvaluationError]
    ) -> Iterator[tuple[Single | Group, Fields, Value]]:
        for source, events in self.sources:
            try:
                for event, chance in zip(events, source.chances(evaluator), strict=True):
                    yield source, event, chance
            except EvaluationError as error:
                errors.append(error)

    def _fits(self, meaning: histograms.Meaning) -> bool:
        """Whether all events get probabilities, also from the ends of their own histograms."""
        evaluator, errors = self._primed(meaning)
        values = [float(chance) for _, _, chance in self._evaluated(evaluator, errors)]
        if errors:
            return False
        for source, _ in self.sources:
            own = source.total if isinstance(source, Group) else source.expression
            while isinstance(own, Parameter):
                own = own.expression
            if isinstance(own, Call) and own.tag == "histogram":
                values += histograms.extremes(meaning, *_arguments(own, evaluator))
        return all(0 <= value <= 1 for value in values)


def _report(errors: list[EvaluationError]) -> None:
    for error in dict.fromkeys(errors):
        error.report()


def _arguments(call: Call, evaluator: Evaluator) -> list[float]:
    return [float(evaluator.value(operand, call.user)) for operand in call.operands]


def _warn_of_meanings(histogram: Call, evaluator: Evaluator) -> None:
    def mean(meaning: histograms.Meaning) -> str:
        with suppress(EvaluationError, ValueError, ArithmeticError):
            return f"{histograms.mean(meaning, *_arguments(histogram, evaluator)):.6g}"
        return "not defined"

    message = (
        f"This histogram's mean is {mean('specification')} by the specification, where a bin's "
        f"second number is its value, and {mean('scram')} by SCRAM, where it is its weight. It "
        f'was read as by {_SOURCES[evaluator.meaning]}. To choose, set the option "histogram" '
        'to "specification" or "scram".'
    )
    histogram.user.document.warn(histogram.element.sourceline, "histogram_reading", message)
