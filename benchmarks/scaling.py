"""How the time of /slim and /fuse grows with their input, over HTTP on loopback."""

import json
import random

from api_tests.support import running_service
from benchmarks.timing import Poster, best_times, print_header, print_row


def study(tasks: int) -> str:
    draw, psfs = random.Random(0), [f"PSF{index}" for index in range(6)]
    return json.dumps(
        {
            "psfs": [{"id": psf} for psf in psfs],
            "weights": {psf: draw.random() for psf in psfs},
            "calibration": [{"sli": 1, "hep": 0.9}, {"sli": 9, "hep": 1e-4}],
            "tasks": [
                {"id": str(index), "ratings": {psf: draw.uniform(1, 9) for psf in psfs}}
                for index in range(tasks)
            ],
        }
    )


def panel(experts: int, rule: str) -> str:
    draw, frame = random.Random(0), [f"h{index}" for index in range(50)]
    sources = [
        {"id": str(index), "reliability": 0.9, "scores": {h: draw.random() for h in frame}}
        for index in range(experts)
    ]
    return json.dumps({"frame": frame, "rule": rule, "sources": sources})


def main() -> None:
    cases = [("/slim", "1,000 and 10,000 tasks", study(1_000), study(10_000))]
    for rule in ("dempster", "conflict_redistribution", "mean", "murphy", "yager"):
        name = f"100 and 1,000 experts, `{rule}`"
        cases.append(("/fuse", name, panel(100, rule), panel(1_000, rule)))

    headers = {"Content-Type": "application/json"}
    with running_service() as service:
        print_header("Route", "Input", "Small, ms", "Large, ms", "Ratio")
        for route, name, *bodies in cases:
            posts = [Poster(service.url + route, content=body, headers=headers) for body in bodies]
            short, long = best_times(*posts, rounds=15)
            print_row([route, name, short * 1e3, long * 1e3, long / short])


if __name__ == "__main__":
    main()
