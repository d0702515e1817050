"""The Generic PWR model: its event trees beside SCRAM, and two fault trees beside release 0.1.0.

usage: python -m benchmarks.plant_models FOLDER [URL of that release]
"""

import gzip
import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from statistics import median
from typing import NamedTuple
from xml.etree import ElementTree

from api_tests.support import running_service
from benchmarks import needs
from benchmarks.timing import Poster, best_times, peak_megabytes, print_header, print_row

SCRAM_SECONDS = int(os.environ.get("SCRAM_SECONDS", "30"))


class Run(NamedTuple):
    seconds: float
    chances: dict[str, float] | None
    """By sequence. None if it was stopped, or failed."""


def ours(model: bytes, url: str) -> Run:
    post = Poster(url + "/event-tree/file", files={"file": model})
    (seconds,) = best_times(post, rounds=3)
    return Run(seconds, {s["id"]: s["probability"] for s in json.loads(post())["sequences"]})


def scram(model: bytes) -> Run:
    with tempfile.NamedTemporaryFile() as file:
        Path(file.name).write_bytes(model)
        # With an order of 1 it lists next to no cut sets, and its probabilities stay exact.
        command = ["scram", "--bdd", "--probability", "true", "-l", "1", file.name]
        started, report = time.perf_counter(), None
        with suppress(subprocess.SubprocessError):
            report = subprocess.run(command, capture_output=True, timeout=SCRAM_SECONDS, check=True)
        seconds = time.perf_counter() - started
    if report is None:
        return Run(seconds, None)
    sequences = ElementTree.fromstring(report.stdout).iter("sequence")
    return Run(seconds, {each.attrib["name"]: float(each.attrib["value"]) for each in sequences})


def difference(one: Run, other: Run) -> float:
    """The greatest, relative, over the sequences."""
    pairs = [(p, other.chances[name]) for name, p in one.chances.items()]
    return max(abs(a - b) / (max(a, b) or 1) for a, b in pairs)


def compare_event_trees(paths: list[Path], url: str) -> None:
    kinds = "Up to 1 s", "Over 1 s", f"Stopped at {SCRAM_SECONDS} s", "Refused or failed"
    groups: dict[str, list[tuple[Run, Run]]] = {kind: [] for kind in kinds}
    for path in paths:
        model = gzip.decompress(path.read_bytes())
        own, peer = ours(model, url), scram(model)
        kind = kinds[peer.seconds > 1 if peer.chances else 2 + (peer.seconds < SCRAM_SECONDS)]
        groups[kind].append((own, peer))
        print(path.name, f"{own.seconds:.3f} s, {peer.seconds:.3f} s", kind, file=sys.stderr)
    print_header("SCRAM", "Trees", "Ours, median ms", "Slowest, ms", "Least x SCRAM", "Differ by")
    for kind, runs in groups.items():
        if times := [own.seconds * 1e3 for own, _ in runs]:
            ratio = min(peer.seconds / own.seconds for own, peer in runs)
            gap = max((difference(own, peer) for own, peer in runs if peer.chances), default="")
            print_row([kind, len(runs), median(times), max(times), ratio, gap])


def compare_fault_trees(paths: list[Path], url: str, release_url: str) -> None:
    print_header("Tree", "0.1.0, ms", "Its answer", "Ours, ms", "Ratio")
    for path in paths:
        model = gzip.decompress(path.read_bytes())
        upload = {"files": {"file": model}, "data": {"options": '{"analyses": []}'}}
        (own,) = best_times(Poster(url + "/fault-tree/file", **upload))
        started, answer = time.perf_counter(), "a refusal"
        with suppress(RuntimeError):
            Poster(release_url + "/fault-tree/file", **upload)()
            answer = "the probability"
        theirs = time.perf_counter() - started
        print_row([path.name.split(".")[0], theirs * 1e3, answer, own * 1e3, theirs / own])


def main() -> None:
    needs.program("scram")
    folder = needs.folder("*.xml.gz", "the Generic PWR model")
    event_trees = sorted(set(folder.glob("*.xml.gz")) - set(folder.glob("FT*")))
    with running_service() as service:
        compare_event_trees(event_trees, service.url)
        for release_url in sys.argv[2:]:
            print()
            compare_fault_trees(sorted(folder.glob("FT*no-constants*")), service.url, release_url)
        print(f"\nPeak memory: {peak_megabytes(service.process.pid):,} MB")


if __name__ == "__main__":
    main()
