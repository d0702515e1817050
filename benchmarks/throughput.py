"""/slim on the towing study: requests a second beside a bare route, and latency.

usage: python -m benchmarks.throughput [URL OF ANOTHER RELEASE ON LOOPBACK]
"""

import json
import re
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from http.client import HTTPConnection
from statistics import quantiles

from api_tests.support import example, hard_tree, running_service
from benchmarks import needs
from benchmarks.timing import Poster, print_header, print_row


def requests_a_second(url: str) -> float:
    with tempfile.NamedTemporaryFile("w", suffix=".lua") as script:
        script.write('wrk.method = "POST"; wrk.headers["Content-Type"] = "application/json"\n')
        script.write(f"wrk.body = [==[{json.dumps(example('towing'))}]==]")
        script.flush()
        report = subprocess.check_output(
            ["wrk", "-t1", "-c8", "-d4s", "-s", script.name, url + "/slim"], text=True
        )
    assert "Non-2xx" not in report, report
    return float(re.findall(r"Requests/sec:\s*(\S+)", report)[0])


def latencies(url: str) -> list[float]:
    post, times = Poster(url + "/slim", json=example("towing")), []
    for _ in range(1000):
        started = time.perf_counter()
        post()
        times.append((time.perf_counter() - started) * 1e3)
    percentiles = quantiles(times, n=100)
    return [percentiles[49], percentiles[98]]


def main() -> None:
    needs.program("wrk")
    with (
        running_service() as ours,
        running_service([sys.executable, "-m", "benchmarks.bare_service"]) as bare,
    ):
        urls = {"Ours": ours.url, "A bare route": bare.url}
        if len(sys.argv) > 1:
            urls["The other release"] = sys.argv[1].rstrip("/")
        rounds = [[*map(requests_a_second, urls.values())] for _ in range(3)]
        best = [*map(max, zip(*rounds, strict=True))]
        print_header("Server", "Requests a second", "Ours over it")
        for name, rate in zip(urls, best, strict=True):
            print_row([name, rate, best[0] / rate])

        print()
        print_header("General workers", "p50, ms", "p99, ms")
        print_row(["Idle", *latencies(ours.url)])
        with ExitStack() as stack:
            for _ in range(2):
                connection = HTTPConnection(ours.url.removeprefix("http://"))
                stack.callback(connection.close)
                connection.request(
                    "POST",
                    "/fault-tree",
                    json.dumps(hard_tree()),
                    {"Content-Type": "application/json"},
                )
            time.sleep(0.2)
            print_row(["All busy", *latencies(ours.url)])


if __name__ == "__main__":
    main()
