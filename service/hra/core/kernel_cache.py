"""Where compiled kernels are kept between runs.

numba notices a change in a kernel's own file, but not in a constant or a kernel that it takes from
another. So each module's kernels get a folder that is named after all the source behind them.
"""

import ast
import hashlib
import logging
import os
import shutil
import tempfile
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
_INSIDE_THE_PACKAGE = _PACKAGE / "__pycache__" / "kernels"
_LEAST_FREE_BYTES = 16 << 20


@cache
def folder_for(module: str) -> Path | None:
    """None if no place can be written to."""
    if (root := _root()) is None:
        return None
    folder = root / module / _digest(module)
    # Any other root may also serve installations of other versions.
    if root == _INSIDE_THE_PACKAGE:
        for stale in set(folder.parent.glob("*")) - {folder}:
            shutil.rmtree(stale, ignore_errors=True)
    return folder


@cache
def _root() -> Path | None:
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    personal = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))  # noqa: PTH111
    obstacles = []
    for root in (*([Path(chosen)] if chosen else []), _INSIDE_THE_PACKAGE, personal / "hra"):
        if (obstacle := _obstacle(root)) is None:
            return root
        obstacles.append(f"{root}: {obstacle}")
    logging.getLogger("hra").warning(
        "Kernels are compiled in memory, and again at each start, since no cache can be written "
        "(%s). Set NUMBA_CACHE_DIR to a folder that can.",
        "; ".join(obstacles),
    )
    return None


def _obstacle(root: Path) -> str | None:
    if not root.is_absolute() and root.parts[:1] == ("~",):
        return "there is no home folder"
    try:
        root.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root).close()
        return None if shutil.disk_usage(root).free >= _LEAST_FREE_BYTES else "the disk is full"
    except OSError as fault:
        return fault.strerror or type(fault).__name__


def _digest(module: str) -> str:
    """Of the module's source, and that of all it imports from this package, however indirectly."""
    sources, pending = set(), [_source_of(module)]
    while pending:
        if (source := pending.pop()) and source not in sources:
            sources.add(source)
            pending += _imported_by(source)
    content = b"\0".join(source.read_bytes() for source in sorted(sources))
    return hashlib.sha256(content).hexdigest()[:16]


@cache
def _imported_by(source: Path) -> list[Path | None]:
    found = []
    for statement in ast.parse(source.read_bytes()).body:
        match statement:
            case ast.Import(names):
                found += [_source_of(each.name) for each in names]
            case ast.ImportFrom(str(module), names):
                found += [_source_of(f"{module}.{n.name}") or _source_of(module) for n in names]
    return found


def _source_of(module: str) -> Path | None:
    package, *inside = module.split(".")
    if package != _PACKAGE.name:
        return None
    path = _PACKAGE.joinpath(*inside)
    return next(filter(Path.is_file, (path / "__init__.py", path.with_suffix(".py"))), None)
