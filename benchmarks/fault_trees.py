"""/fault-tree/file beside SCRAM. usage: python -m benchmarks.fault_trees FOLDER [TREE ...]"""

import json
import os
import signal
import subprocess
import sys
import threading
from functools import partial
from pathlib import Path
from statistics import geometric_mean

from api_tests.support import running_service
from benchmarks import needs
from benchmarks.timing import Poster, best_times, peak_megabytes, print_header, print_row

SCRAM_SECONDS = int(os.environ.get("SCRAM_SECONDS", "20"))
LEAST_SCRAM_SECONDS = 0.25
# SCRAM's time on the first varies fourfold between runs, and neither tool solves the second.
ONLY_WHEN_NAMED = ("das9701", "nus9601")


def scram(path: Path, *options: str, until: str | None = None) -> None:
    command = ["scram", "--bdd", *options, "-o", "/dev/null", str(path)]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        timer = threading.Timer(SCRAM_SECONDS, process.kill)
        timer.start()
        reached = (
            any(until in line for line in process.stderr or ()) if until else not process.wait()
        )
        timed_out = not reached and process.wait() == -signal.SIGKILL
        timer.cancel()
        process.kill()
    if not reached and not timed_out:
        raise RuntimeError(f"SCRAM failed on {path.name}.")


def compare(path: Path, url: str) -> list[float]:
    """Our seconds and SCRAM's for the probability, then the same for counting cut sets."""
    times = []
    for analyses, peer in (
        ([], partial(scram, path, "--probability", "true", "-l", "1")),
        # SCRAM goes on to list every set, which is not what is compared.
        (
            ["cut_sets"],
            partial(scram, path, "-l", "1000", "--verbosity", "4", until="# of products"),
        ),
    ):
        options = {"options": json.dumps({"analyses": analyses})}
        ours = Poster(url + "/fault-tree/file", files={"file": path.read_bytes()}, data=options)
        times += best_times(ours, rounds=5, budget=1) + best_times(peer, rounds=3, budget=1)
    return times


def main() -> None:
    needs.program("scram")
    folder, named = needs.folder("*.xml", "the Aralia trees"), sys.argv[2:]
    names = named or sorted({path.stem for path in folder.glob("*.xml")} - set(ONLY_WHEN_NAMED))
    print_header("Tree", "Probability, ms", "x SCRAM", "Cut sets, ms", "x SCRAM")
    ratios: tuple[list[float], list[float]] = [], []
    with running_service() as service:
        compare(Path(folder, "chinese.xml"), service.url)
        for name in names:
            times, row = compare(Path(folder, f"{name}.xml"), service.url), [name]
            for (ours, theirs), counted in zip((times[:2], times[2:]), ratios, strict=True):
                if theirs >= SCRAM_SECONDS:
                    row += [ours * 1e3, f"over {SCRAM_SECONDS} s"]
                elif theirs > LEAST_SCRAM_SECONDS:
                    row += [ours * 1e3, theirs / ours]
                    counted.append(theirs / ours)
                else:
                    row += ["", ""]
            if any(row[1:]):
                print_row(row)
        means = [geometric_mean(some) if some else "" for some in ratios]
        print_row(["**Geometric mean**", "", means[0], "", means[1]])
        print(f"\nPeak memory: {peak_megabytes(service.process.pid):,} MB")


if __name__ == "__main__":
    main()
