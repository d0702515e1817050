"""Event trees: the exact chance of each sequence and outcome that can follow an initiator."""

from hra.event_tree.analysis import analyse
from hra.event_tree.result import Result
from hra.event_tree.study import Initiator, Sequence, Study, Tree

__all__ = ["Initiator", "Result", "Sequence", "Study", "Tree", "analyse"]
