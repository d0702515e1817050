"""Where a walk through an event tree has been, and the expressions that may ask about it."""

from collections.abc import Collection

from hra.core import limits
from hra.core.wording import quote, suggestion
from hra.formats.safe_xml import Element
from hra.formats.trees.open_psa import grammar
from hra.formats.trees.open_psa.definitions import Definition
from hra.formats.trees.open_psa.event_trees.model import Model


class Way:
    def __init__(self, model: Model, initiator: Definition, tree: Definition) -> None:
        self._model, self._initiator, self.tree = model, initiator, tree
        self._passed: dict[Definition, str] = {}
        """Event trees, branches, and functional events with their states."""
        self._doubted: set[Element] = set()
        self._steps = 0

    def __len__(self) -> int:
        return len(self._passed)

    def go_back_to(self, length: int) -> None:
        while len(self._passed) > length:
            self._passed.popitem()

    def enter(self, defined: Definition, state: str, at: Element, user: Definition) -> None:
        if defined in self._passed:
            fault = f"comes to the {defined.kind} {quote(defined.id)} twice on one path."
            raise user.refusal(at, "cycle", fault)
        self._passed[defined] = state

    def take_steps(self, count: int, at: Element, user: Definition) -> None:
        self._steps += count
        if self._steps > limits.WALKED_STEPS:
            fault = (
                f"takes the walk past {limits.WALKED_STEPS:,} steps. A branch, a rule or a link "
                "counts each time that it is followed."
            )
            raise user.refusal(at, "limit_exceeded", fault)

    def settle(self, test: Element, user: Definition) -> bool:
        name = test.get("name", "")
        if test.tag == "test-initiating-event":
            known, kind = self._model.named["initiating-event"], "initiating-event"
        elif user.element.tag in grammar.KINDS:
            # A parameter or a probability has one value, whatever the path.
            user.unsupported(test)
            return False
        else:
            known = self._model.parts[self.tree]["functional-event"]
            kind = f"functional-event of {quote(self.tree.id)}"
        if (found := known.get(name)) is None:
            self._doubt(test, user, f"{quote(name)} is no {kind}", name, known)
            return False
        if (state := test.get("state")) is None:
            return found is self._initiator
        if state not in (states := self._model.states_of(self.tree).get(name, ())):
            reason = f"No fork on {quote(name)} has the state {quote(state)}"
            self._doubt(test, user, reason, state, states)
        return self._passed.get(found) == state

    def _doubt(
        self, test: Element, user: Definition, reason: str, word: str, known: Collection[str]
    ) -> None:
        """Such a test is valid, and most likely misspelt."""
        if test not in self._doubted:
            self._doubted.add(test)
            advice = suggestion(word, known) if known else ""
            message = f"{reason}, so this test does not hold. {advice}"
            user.document.warn(test.sourceline, "taken_as_false", message.rstrip())
