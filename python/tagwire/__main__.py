"""The `tagwire` command."""

import signal
import sys

from ._native import run_command


def main() -> int:
    """Runs the command with this process's arguments, and returns its exit status."""
    # Python's handler only notes Ctrl-C, for an interpreter that won't run again until the command is over.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return run_command(["tagwire", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
