"""Carries out a command, and turns whatever stops it into a message and an exit status."""

import signal

from hra import HraError
from hra_api.cli import display, running, starters
from hra_api.cli.arguments import UsageError, parse

_COMMANDS = {"run": running.run, "template": starters.template, "example": starters.example}


def carry_out() -> int:
    arguments = parse()
    if arguments.command == "serve":
        from hra_api.server import serve

        serve(arguments.host, arguments.port)
        return 0
    if hasattr(signal, "SIGPIPE"):
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # so that `| head` ends it quietly
    try:
        _COMMANDS[arguments.command](arguments)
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
