"""The `hra` command. Workers load this module too, so it imports the rest only when it serves."""

import argparse
from importlib.metadata import version


def main() -> None:
    parser = argparse.ArgumentParser(prog="hra", description="Human reliability analysis.")
    parser.add_argument("--version", action="version", version=version("hra-service"))
    command = parser.add_subparsers(dest="command", required=True).add_parser(
        "serve",
        help="start the HTTP service",
        epilog="Other settings come from HRA_* environment variables.",
        formatter_class=argparse.ArgumentDefaultsHelpFormatter,
    )
    command.add_argument("--host", default="127.0.0.1", help="the address to listen on")
    command.add_argument("--port", default=8000, type=_port, help="the port to listen on")
    arguments = parser.parse_args()

    from hra_api.server import serve

    serve(arguments.host, arguments.port)


def _port(text: str) -> int:
    if not (text.isdecimal() and int(text) <= 65535):
        raise argparse.ArgumentTypeError(f"{text!r} is not a port from 0 to 65535")
    return int(text)
