"""One opinion from several experts: Dempster-Shafer fusion, and pairwise comparison."""

from hra.evidence.credibility import Expert, Profile
from hra.evidence.fusion import fuse
from hra.evidence.judgements import Comparison, Judgements
from hra.evidence.pairwise import weigh
from hra.evidence.pairwise_result import PairwiseResult
from hra.evidence.panel import FocalMass, Panel, Source
from hra.evidence.result import Result

__all__ = [
    "Comparison",
    "Expert",
    "FocalMass",
    "Judgements",
    "PairwiseResult",
    "Panel",
    "Profile",
    "Result",
    "Source",
    "fuse",
    "weigh",
]
