"""The commands and their arguments."""

import argparse
from collections.abc import Callable, Collection, Mapping

from hra import __version__
from hra.catalogue import ENTRIES, METHODS
from hra.core.wording import quote, suggestion
from hra_api import examples


class UsageError(Exception):
    """Arguments that do not go together."""


class _Once(argparse.Action):
    """argparse would let a second value replace the first in silence."""

    def __call__(
        self,
        parser: argparse.ArgumentParser,
        found: argparse.Namespace,
        value: object,
        option_string: str | None = None,
    ) -> None:
        if getattr(found, self.dest) is not None:
            parser.error(f"--{self.dest} is given twice. Put all of them into one JSON object.")
        setattr(found, self.dest, value)


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="hra", description="Human reliability analysis.")
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)

    def add(name: str, purpose: str, epilog: str) -> argparse.ArgumentParser:
        return commands.add_parser(
            name,
            help=purpose,
            description=f"{purpose[0].upper()}{purpose[1:]}.",
            epilog=epilog,
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )

    summaries = {name: entry.summary for name, entry in ENTRIES.items()}
    run = add("run", "answer a method from files, with no server", _listing("methods", summaries))
    run.add_argument("method", metavar="METHOD", type=_one_of(ENTRIES, "method"), help="see below")
    run.add_argument("files", metavar="FILE", nargs="+", help="the model, or - for standard input")
    run.add_argument("--options", metavar="JSON", action=_Once, help="the request's other fields")
    run.add_argument("--layout", metavar="JSON", action=_Once, help="how to read the tables")
    run.add_argument("--changes", metavar="JSON", action=_Once, help="values to try instead")
    run.add_argument("--format", metavar="F", help="json, html, xlsx or csv, or that of an export")
    run.add_argument("--table", metavar="TITLE", help="another table than the main one")
    run.add_argument("--encoding", help="of the files, such as cp1251, if it is not detected")
    _add_output(run, "where to write the answer; its suffix gives the format")

    filled = {method.name: method.summary for method in METHODS if method.template}
    template = add("template", "write a filled-in workbook", _listing("methods", filled))
    kind = "template for"
    template.add_argument("method", metavar="METHOD", type=_one_of(filled, kind), help="see below")
    _add_output(template, "where to write it; by default METHOD.xlsx")

    named = {
        name: f"{route[1:]}: {about['summary']}"
        for route, some in examples.described().items()
        for name, about in some.items()
    }
    example = add("example", "write an example request", _listing("examples", named))
    example.add_argument("name", metavar="NAME", type=_one_of(named, "example"), help="see below")
    _add_output(example, "where to write it; by default NAME.json")

    serve = add("serve", "start the HTTP service", "Other settings come from HRA_* variables.")
    serve.add_argument("--host", default="127.0.0.1", help="the address; by default %(default)s")
    serve.add_argument("--port", default=8000, type=_port, help="the port; by default %(default)s")

    # Before Python 3.13, files that follow a flag would be left over.
    arguments, rest = parser.parse_known_args()
    if arguments.command == "run" and not any(word[:1] == "-" and word[1:] for word in rest):
        arguments.files += rest
    elif rest:
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    return arguments


def _add_output(command: argparse.ArgumentParser, purpose: str) -> None:
    command.add_argument("-o", "--output", metavar="FILE", help=f"{purpose}. - is standard output")


def _listing(title: str, summaries: Mapping[str, str]) -> str:
    width = max(map(len, summaries))
    return "\n".join([f"{title}:", *(f"  {n:{width}}  {s}" for n, s in summaries.items())])


def _one_of(known: Collection[str], kind: str) -> Callable[[str], str]:
    def chosen(text: str) -> str:
        if (name := text.strip("/").removesuffix("/file")) not in known:
            raise argparse.ArgumentTypeError(
                f"There is no {kind} {quote(text)}. {suggestion(name, known)}"
            )
        return name

    return chosen


def _port(text: str) -> int:
    if not (text.isdecimal() and int(text) <= 65535):
        raise argparse.ArgumentTypeError(f"{text!r} is not a port from 0 to 65535")
    return int(text)
