"""Models from the bytes of files, and back."""

from hra.formats.networks.files import read_network, write_network
from hra.formats.trees.event_files import read_event_tree, write_event_tree
from hra.formats.trees.files import read_fault_tree, write_fault_tree

__all__ = [
    "read_event_tree",
    "read_fault_tree",
    "read_network",
    "write_event_tree",
    "write_fault_tree",
    "write_network",
]
