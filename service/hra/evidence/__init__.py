"""Dempster-Shafer fusion of experts' opinions."""

from hra.evidence.fusion import fuse
from hra.evidence.panel import FocalMass, Panel, Source
from hra.evidence.result import Result

__all__ = ["FocalMass", "Panel", "Result", "Source", "fuse"]
