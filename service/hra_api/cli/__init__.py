"""The `hra` command."""

import signal


def main() -> None:
    # Python's own handler would print a traceback, and would first wait for any kernel to return.
    # The imports take long enough to be interrupted too.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    from hra_api.cli.commands import carry_out

    raise SystemExit(carry_out())
