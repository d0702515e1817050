"""Carries out the instructions of one stretch of a path."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from hra.core import limits
from hra.core.wording import quote
from hra.formats.safe_xml import Element
from hra.formats.trees.open_psa import grammar
from hra.formats.trees.open_psa.chances import Chances
from hra.formats.trees.open_psa.definitions import Definition
from hra.formats.trees.open_psa.evaluation import EvaluationError, Evaluator
from hra.formats.trees.open_psa.event_trees.flavours import Flavour, Flavours
from hra.formats.trees.open_psa.event_trees.model import Model
from hra.formats.trees.open_psa.event_trees.way import Way
from hra.formats.trees.open_psa.expressions import Expression
from hra.formats.trees.open_psa.settings import raise_errors


class Collected(NamedTuple):
    formula: Element
    user: Definition
    flavour: Flavour


@dataclass(slots=True, eq=False)
class Leg:
    """A stretch of a path, and what is collected on it."""

    owner: Definition
    """A fork's functional event, or else an initiating event, tree, branch or sequence."""
    element: Element
    user: Definition
    """The definition that it is written in."""
    tree: Definition
    flavour: Flavour = 0
    before: "Leg | None" = None
    """The last one on the way here that collects anything."""
    depth: int = 0
    """The length of the `Way` here."""
    fork: Sequence["Leg"] = ()
    """If it is a path of a fork, all of them."""
    formulas: list[Collected] = field(default_factory=list)
    factors: list[Expression] = field(default_factory=list)
    link: Element | None = None

    @property
    def state(self) -> str:
        return self.element.get("state", "")

    def trail(self) -> Iterator["Leg"]:
        """From here back to the start."""
        leg: Leg | None = self
        while leg:
            yield leg
            leg = leg.before


class Interpreter:
    def __init__(self, model: Model, way: Way, chances: Chances, flavours: Flavours) -> None:
        self._model, self._way, self._chances, self._flavours = model, way, chances, flavours
        self._tests: dict[Element, list[Element]] = {}
        self._expressions: dict[tuple[Element, tuple[bool, ...]], Expression] = {}
        self._verdicts: dict[Expression, bool] = {}

    def run(self, instructions: Sequence[Element], leg: Leg) -> None:
        # Rules may call each other more deeply than Python can.
        pending = [(iter(instructions), leg.user, False)]
        open_rules: set[Definition] = set()
        while pending:
            remaining, user, is_rule = pending[-1]
            if (instruction := next(remaining, None)) is None:
                pending.pop()
                open_rules -= {user} if is_rule else set()
                continue
            self._way.take_steps(1, instruction, user)
            if instruction.tag != "rule":
                if inner := self._carry_out(instruction, leg, user):
                    pending.append((iter(inner), user, False))
                continue
            rule = self._model.find(
                "rule", instruction.get("name", ""), instruction, user, leg.tree
            )
            if rule in open_rules:
                fault = f"uses the rule {quote(rule.id)}, which leads back here."
                raise user.refusal(instruction, "cycle", fault)
            open_rules.add(rule)
            pending.append((iter(rule.body), rule, True))

    def _carry_out(self, instruction: Element, leg: Leg, user: Definition) -> Sequence[Element]:
        """Gives the instructions inside it that are to follow."""
        tag = instruction.tag
        if tag == "block":
            return instruction[:]
        if tag == "if":
            return self._chosen(instruction, user)
        if leg.link is not None:
            fault = f"has a <{tag!s}> after a link to an event tree. Put the link last."
            raise user.refusal(instruction, "unsupported", fault)
        if tag == "event-tree" and leg.owner.kind == "sequence":
            leg.link = instruction
        elif tag == "collect-formula":
            leg.formulas.append(Collected(_only(instruction, "formula", user), user, leg.flavour))
        elif tag == "collect-expression":
            leg.factors.append(self.expression(_only(instruction, "expression", user), user))
        elif tag == "set-house-event":
            leg.flavour = self._set(instruction, leg.flavour, user)
        else:
            where = "in a sequence" if tag == "event-tree" else "elsewhere"
            fault = f"has a <{tag!s}> among its instructions, which belongs {where}."
            raise user.refusal(instruction, "wrong_shape", fault)
        return ()

    def expression(self, element: Element, user: Definition) -> Expression:
        """It is read once for each outcome of its tests, so a deviate in it is drawn once."""
        if element not in self._tests:
            self._tests[element] = list(element.iter("test-functional-event"))
        self._way.take_steps(len(tests := self._tests[element]), element, user)
        key = element, tuple(self._way.settle(test, user) for test in tests)
        if key not in self._expressions:
            if tests:
                self._way.take_steps(len(list(element.iter())), element, user)
            self._expressions[key] = self._chances.expressions.single(element, [element], user)
            raise_errors([user.document])
        return self._expressions[key]

    def _chosen(self, choice: Element, user: Definition) -> Sequence[Element]:
        is_instruction = [child.tag in grammar.INSTRUCTIONS for child in choice]
        if is_instruction not in ([False, True], [False, True, True]):
            fault = "has an <if> that is not a condition and then one or two instructions."
            raise user.refusal(choice, "wrong_shape", fault)
        if (condition := self.expression(choice[0], user)) not in self._verdicts:
            try:
                value = self._one_draw.value(condition, user)
            except EvaluationError as error:
                raise error.refusal() from None
            if not isinstance(value, float):
                fault = "has an <if> that rests on a deviate, so the path alone does not settle it."
                raise user.refusal(choice, "unsupported", fault)
            self._verdicts[condition] = bool(value)
        return choice[1:2] if self._verdicts[condition] else choice[2:]

    @cached_property
    def _one_draw(self) -> Evaluator:
        return self._chances.evaluator("scram", seed=0)

    def _set(self, setting: Element, flavour: Flavour, user: Definition) -> Flavour:
        if (direction := setting.get("direction", "forward")) != "forward":
            fault = f'sets a house event in the direction "{direction}", which is not supported.'
            raise user.refusal(setting, "unsupported", fault)
        text = _only(setting, "<constant>", user).get("value", "")
        if (state := grammar.TRUTH.get(text)) is None:
            fault = f"sets a house event to {quote(text)}, not true or false."
            raise user.refusal(setting, "invalid_value", fault)
        house = self._model.definitions.find(setting, user)
        raise_errors([user.document])
        assert house is not None
        flavour = self._flavours.after_setting(flavour, house.id, state)
        if len(self._flavours) > limits.SET_HOUSE_EVENTS:
            fault = f"sets over {limits.SET_HOUSE_EVENTS:,} different house events."
            raise user.refusal(setting, "limit_exceeded", fault)
        return flavour


def _only(instruction: Element, what: str, user: Definition) -> Element:
    if len(instruction) != 1:
        fault = f"has a <{instruction.tag!s}> that needs exactly one {what}."
        raise user.refusal(instruction, "wrong_shape", fault)
    return instruction[0]
