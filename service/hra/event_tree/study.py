"""An event tree, what to find out about it, and its checks."""

from typing import Annotated, Literal

from pydantic import ConfigDict, Field, StrictBool

from hra.core import limits
from hra.core.errors import limit_exceeded
from hra.core.findings import Findings
from hra.core.noted import Noted
from hra.core.schema import AS_LIST, AS_OBJECT, Frequency, Id, Probability, by_shape
from hra.core.wording import quote
from hra.fault_tree.study import Listing
from hra.fault_tree.tree import Basis, check_own_draws, require_probabilities
from hra.sensitivity.uncertainty import ErrorFactor, Uncertainty

Path = dict[Id, StrictBool]
Analyses = list[Literal["cut_sets"]]


class Initiator(Noted):
    """What starts every sequence, such as an error."""

    frequency: Frequency | None = None
    """How often it happens, in any unit. The answer's frequencies are in that unit."""
    error_factor: ErrorFactor | None = None
    """For `uncertainty`: a lognormal's 95th percentile over its median. `frequency` is its mean."""


class Sequence(Noted):
    """One way that things can go after the initiator."""

    model_config = ConfigDict(title="EventSequence")

    when: Annotated[
        Annotated[Path, AS_OBJECT] | Annotated[list[Path], Field(min_length=1), AS_LIST],
        by_shape("an object of gates and events, each true or false, or a list of such objects"),
    ]
    """For some gates and events, in the order of the forks: whether it occurs.

    A sequence that several paths reach has a list of them, and its chance is their sum.
    """
    outcome: Id | None = None
    """What it ends in. Sequences with the same text have one outcome."""

    @property
    def paths(self) -> list[Path]:
        return self.when if isinstance(self.when, list) else [self.when]


class Tree(Basis):
    """An event tree."""

    model_config = ConfigDict(title="EventTree")

    initiator: Initiator
    """What starts it."""
    sequences: Annotated[list[Sequence], Field(min_length=1)]
    """The ways that it can go."""

    def _check(self, findings: Findings) -> None:
        paths = [path for sequence in self.sequences for path in sequence.paths]
        if len(paths) > limits.PATHS or sum(map(len, paths)) > limits.CONDITIONS:
            raise limit_exceeded(
                f"An event tree may have {limits.PATHS:,} paths, and {limits.CONDITIONS:,} entries "
                'of "when" in all.',
                "/sequences",
            )
        super()._check(findings)
        require_probabilities(self, findings)
        findings.at("sequences").require_unique_ids(self.sequences, "Sequence")
        known = dict.fromkeys(thing.id for thing in (*self.gates, *self.events))
        for position, sequence in enumerate(self.sequences):
            when = findings.at("sequences", position, "when")
            said = f"Sequence {quote(sequence.id)} depends on"
            for number, path in enumerate(sequence.paths):
                here = when.at(number) if isinstance(sequence.when, list) else when
                here.require_keys_in(path, known, said=said, kind="a gate or an event")
        if self.initiator.error_factor is not None and self.initiator.frequency is None:
            message = 'The initiator has an "error_factor", which needs a "frequency".'
            findings.at("initiator", "error_factor").error("conflicting_fields", message)


class Study(Tree):
    """An event tree, and what to find out about it."""

    model_config = ConfigDict(title="EventTreeStudy")

    analyses: Analyses = []
    """With `cut_sets`, each sequence has its own."""
    uncertainty: Uncertainty | None = None
    """Asks how sure the result is. `{}` takes the defaults."""
    joint_hep_floor: Probability = 1e-6
    """A cut set's human errors get a warning if together less probable. It changes no number."""
    list: Listing = Listing()
    """Which cut sets to list, for each sequence."""

    def _check(self, findings: Findings) -> None:
        super()._check(findings)
        check_own_draws(self, self.uncertainty, findings)
