"""The ways to give a network."""

from hra.core.findings import Findings
from hra.core.request import Input
from hra.network import from_bn_slim, from_fault_tree
from hra.network.model import Network
from hra.slim.bn.study import Operation

FORMS = ("network", "bn_slim", "fault_tree")


class Subject(Input):
    """A network, or another model that can be mapped to one."""

    network: Network | None = None
    """The model, as a network."""
    bn_slim: Operation | None = None
    """In its place, a /bn-slim model. The nodes are its PSFs, its tasks and `total`."""
    fault_tree: from_fault_tree.MappedTree | None = None
    """In its place, a fault tree. Its events and gates become nodes with the states yes and no."""

    def _check(self, findings: Findings) -> None:
        findings.require_one_of(self, *FORMS, subject="The request")
        if self.network is not None:
            self.network._check(findings.at("network"))
        if self.bn_slim is not None:
            self.bn_slim._check(findings.at("bn_slim"))
            from_bn_slim.check_distinct_names(self.bn_slim, findings.at("bn_slim"))
        if self.fault_tree is not None:
            self.fault_tree._check(findings.at("fault_tree"))


def network_of(subject: Subject, findings: Findings) -> tuple[Network, Findings]:
    """A checked subject as a network, and the place for notices about it."""
    if subject.bn_slim is not None:
        here = findings.at("bn_slim")
        return Network(nodes=from_bn_slim.nodes_of(subject.bn_slim, here)), here.closed()
    if subject.fault_tree is not None:
        here = findings.at("fault_tree")
        return Network(nodes=from_fault_tree.nodes_of(subject.fault_tree, here)), here.closed()
    assert subject.network is not None
    return subject.network, findings.at("network")
