"""HTML reports of the examples with no `uncertainty`, over HTTP, beside those of release 0.1.0.

usage: python -m benchmarks.reports RELEASE

RELEASE is the URL of a running release, or its folder. To run from its folder, the release needs
matplotlib and pygraphviz.
"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import geometric_mean

import httpx

from api_tests.support import running_service
from benchmarks.timing import Poster, best_times, print_header, print_row


@contextmanager
def release_at(place: str) -> Iterator[str]:
    if place.startswith("http://"):
        yield place.rstrip("/")
        return
    if not (source := Path(place).resolve() / "service").is_dir():
        sys.exit(f"{place} is neither an http:// URL nor the folder of a release.")
    with running_service(cwd=place, PYTHONPATH=str(source)) as service:
        yield service.url


def examples_of(url: str) -> Iterator[tuple[str, str, object]]:
    """(name, route, body), from the release's own Swagger page."""
    for route, verbs in httpx.get(url + "/openapi.json", trust_env=False).json()["paths"].items():
        content = verbs.get("post", {}).get("requestBody", {}).get("content", {})
        for name, example in content.get("application/json", {}).get("examples", {}).items():
            if not route.endswith("/export") and "uncertainty" not in example["value"]:
                yield name, route, example["value"]


def main(place: str) -> None:
    with release_at(place) as release, running_service() as ours:
        print_header("Example", "Release, ms", "Ours, ms", "Times as fast")
        rows = []
        for name, route, body in examples_of(release):
            posts = [Poster(f"{url}{route}?format=html", json=body) for url in (release, ours.url)]
            for post in posts:
                post()  # so that neither is timed while it loads a library
            theirs, own = best_times(*posts, rounds=5)
            rows.append([theirs * 1e3, own * 1e3, theirs / own])
            print_row([name, *rows[-1]])
        print_row(["Geometric mean", *map(geometric_mean, zip(*rows, strict=True))])


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
