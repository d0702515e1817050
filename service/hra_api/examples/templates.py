"""Filled-in workbooks that upload as they are."""

from functools import cache

from hra.reports.content import Sheet
from hra.reports.spreadsheets import as_xlsx
from hra_api import examples


def _slim() -> list[Sheet]:
    """The towing study of Qin, Yao, Bai and Wei (2025)."""
    study = examples.body("towing")
    psfs = [psf["name"] for psf in study["psfs"]]
    return [
        Sheet(
            "Ratings",
            ["Task", "Name", *psfs],
            [[t["id"], t["name"], *t["ratings"].values()] for t in study["tasks"]],
        ),
        Sheet(
            "Weights",
            ["Expert", *psfs],
            [[e["id"], *e["scores"].values()] for e in study["expert_weights"]],
        ),
        Sheet("Anchors", ["SLI", "HEP"], [[1, 0.9], [9, 1e-4]]),
        Sheet(
            "Settings",
            ["Setting", "Value"],
            [["scale min", 1], ["scale max", 9], ["rule", "conflict_redistribution"]],
        ),
    ]


def _bn_slim() -> list[Sheet]:
    """The three tasks of Abrishami, Khakzad, Hosseini and van Gelder (2020)."""
    priors = [["Experience", 3.32, 2.01], ["Training", None, None, *[1] * 9], ["Fatigue", 5, 1.88]]
    weights = [["Task 1", 0.55, 0.45], ["Task 2", 0.2, 0.8], ["Task 3", None, 0.15, 0.85]]
    return [
        Sheet("Priors", ["PSF", "Mean", "SD", *"123456789"], priors),
        Sheet("Weights", ["Task", "Experience", "Training", "Fatigue"], weights),
        Sheet("Anchors", ["SLI", "HEP"], [[1, 0.6], [9, 1e-3]]),
        Sheet("Settings", ["Setting", "Value"], [["discretization", "equal_frequency"]]),
    ]


def _fuse() -> list[Sheet]:
    header = [
        "Expert",
        "Reliability",
        "fatigue",
        "distraction",
        "procedure",
        "fatigue + distraction",
        "Don't know",
    ]
    rows = [
        ["Investigator", 1, 0.5, 0, 0, 0.3, 0.2],
        ["Ramp supervisor", 1, 0, 0, 0, 0.7, 0.3],
        ["Witness", 0.5, 0, 0, 0.8, 0, 0.2],
    ]
    return [
        Sheet("Illustrative opinions", header, rows),
        Sheet("Settings", ["Setting", "Value"], [["rule", "dempster"]]),
    ]


def _pairwise() -> list[Sheet]:
    rows = [
        ["Captain", "Fatigue", 1, "weakly more important", "strongly more important"],
        ["Captain", "Glare", None, 1, "equally important"],
        ["Tug driver", "Fatigue", 1, 2, "(2, 3, 4)"],
        ["Tug driver", "Glare", None, 1, "3/2"],
    ]
    return [
        Sheet("Illustrative matrices", ["Expert", "Item", "Fatigue", "Glare", "Noise"], rows),
        Sheet("Experts", ["Expert", "Credibility"], [["Captain", 2], ["Tug driver", 1]]),
        Sheet("Settings", ["Setting", "Value"], [["method", "geometric_mean"]]),
    ]


def _fault_tree() -> list[Sheet]:
    tree = examples.body("wing-strike")
    fields = ("id", "name", "probability", "rate", "hfacs")
    return [
        Sheet(
            "Gates",
            ["Gate", "Type", "Min", "Inputs"],
            [[g["id"], g["type"], None, "; ".join(g["inputs"])] for g in tree["gates"]],
        ),
        Sheet(
            "Illustrative events",
            ["Event", "Name", "Probability", "Rate", "HFACS"],
            [[*map(e.get, fields)] for e in tree["events"]],
        ),
        Sheet("Settings", ["Setting", "Value"], [["mission time", tree["mission_time"]]]),
    ]


TEMPLATES = {
    "/slim": _slim,
    "/bn-slim": _bn_slim,
    "/fault-tree": _fault_tree,
    "/fuse": _fuse,
    "/fuse/pairwise": _pairwise,
}


@cache
def workbook(route: str) -> bytes:
    return as_xlsx(TEMPLATES[route]())
