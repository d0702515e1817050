"""Models from the bytes of files, and back."""

from hra.formats.fault_trees import read_fault_tree, write_fault_tree
from hra.formats.networks import read_network, write_network

__all__ = ["read_fault_tree", "read_network", "write_fault_tree", "write_network"]
