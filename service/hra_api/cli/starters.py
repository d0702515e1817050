"""`hra template` and `hra example`: files to start from."""

import errno
import shlex
from argparse import Namespace
from pathlib import Path

from hra.catalogue import METHODS
from hra.core.wording import quote
from hra_api import examples
from hra_api.cli import display
from hra_api.cli.arguments import UsageError
from hra_api.cli.output import STANDARD, deliver, require_a_place


def template(arguments: Namespace) -> None:
    name = arguments.method
    (filled,) = [each.template for each in METHODS if each.name == name and each.template]
    _write(examples.workbook(filled), arguments.output, f"{name.replace('/', '-')}.xlsx", name)


def example(arguments: Namespace) -> None:
    name = arguments.name
    (route,) = [route for route, some in examples.described().items() if name in some]
    _write(examples.text(name), arguments.output, f"{name}.json", route[1:])


def _write(content: bytes, output: str | None, default: str, method: str) -> None:
    # A file of the default name may well be the last copy, filled in since.
    if output is None and Path(default).exists() and Path(default).stat().st_size:
        raise FileExistsError(errno.EEXIST, "It exists already. Name a file with -o", default)
    output, suffix = output or default, Path(default).suffix
    if Path(output).suffix.lower() not in ("", suffix):
        raise UsageError(f"This is a {suffix} file, which {quote(output)} is not named as.")
    require_a_place(output, is_binary=default.endswith(".xlsx"))
    deliver(content, output)
    if output != STANDARD:
        display.tell(f"Wrote {output}. Try: hra run {method} {shlex.quote(output)}")
