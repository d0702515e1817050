"""The `hra` command."""

import argparse
import gc

import uvicorn

from hra import __version__


def main() -> None:
    parser = argparse.ArgumentParser(prog="hra", description="Human reliability analysis.")
    parser.add_argument("--version", action="version", version=__version__)
    serve = parser.add_subparsers(dest="command", required=True).add_parser(
        "serve",
        help="start the HTTP service",
        formatter_class=argparse.ArgumentDefaultsHelpFormatter,
    )
    serve.add_argument("--host", default="127.0.0.1", help="the address to listen on")
    serve.add_argument("--port", default=8000, type=_port, help="the port to listen on")
    arguments = parser.parse_args()
    # A large request makes many objects and no cycles. At the default threshold the collector
    # walks them over and over, which doubles the time and makes it grow faster than the input.
    gc.set_threshold(500_000)
    uvicorn.run("hra_api.app:create_app", factory=True, host=arguments.host, port=arguments.port)


def _port(text: str) -> int:
    if not (text.isdecimal() and int(text) <= 65535):
        raise argparse.ArgumentTypeError(f"{text!r} is not a port from 0 to 65535")
    return int(text)
