"""The `hra` command. It exits with 1 for a refusal, and with 2 for a fault in its arguments."""

import signal
import sys
from argparse import Namespace

from hra import HraError
from hra_api.cli import display, running, starters
from hra_api.cli.arguments import UsageError, parse


def main() -> None:
    arguments = parse()
    if arguments.command == "serve":
        from hra_api.server import serve

        serve(arguments.host, arguments.port)
    else:
        sys.exit(_carry_out(arguments))


def _carry_out(arguments: Namespace) -> int:
    # Python's own handlers would wait for a kernel to return, and then print a traceback.
    for name in ("SIGINT", "SIGPIPE"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.SIG_DFL)
    commands = {"run": running.run, "template": starters.template, "example": starters.example}
    try:
        commands[arguments.command](arguments)
    except UsageError as fault:
        display.tell(f"error: {fault}")
        return 2
    except HraError as refusal:
        display.notices("error", refusal.errors)
    except OSError as fault:
        display.tell(f"error: {fault.filename or 'The output'}: {fault.strerror}.")
    except MemoryError:
        display.tell("error: This needs more memory than the machine has.")
    else:
        return 0
    return 1
