"""The ways to give a network."""

from hra.core.findings import Findings
from hra.core.request import Input
from hra.network.model import Network


class Subject(Input):
    """A network."""

    network: Network
    """The model."""

    def _check(self, findings: Findings) -> None:
        self.network._check(findings.at("network"))


def network_of(subject: Subject) -> Network:
    return subject.network
