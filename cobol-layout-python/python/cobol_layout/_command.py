"""The `cobol-layout` command, as pip installs it."""

import signal
import sys

from . import _native


def main() -> int:
    # Python's handler would wait for the command to end. The command sets its own when it has a file to remove.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.run_command(["cobol-layout", *sys.argv[1:]])
