"""The `biosim` command."""

import signal
import sys

from biosim import _native


def main() -> None:
    # Python's own handler would only run once the program had ended.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.run_program(["biosim", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
