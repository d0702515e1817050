"""What a benchmark needs beside the project. Without it, the benchmark says so and ends."""

import shutil
import sys
from pathlib import Path


def program(name: str) -> None:
    if not shutil.which(name):
        sys.exit(f"This benchmark needs {name} on the path. On Debian: apt-get install {name}")


def folder(holding: str, what: str) -> Path:
    """The first argument, in which some file must match a pattern."""
    if len(sys.argv) < 2 or not any(Path(sys.argv[1]).glob(holding)):
        sys.exit(f"This benchmark needs, as its first argument, a folder with {what} ({holding}).")
    return Path(sys.argv[1])
