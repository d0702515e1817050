"""Models from the bytes of files, and back."""

from hra.formats.networks import read_network, write_network

__all__ = ["read_network", "write_network"]
