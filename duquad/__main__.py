"""`python -m duquad` is the `duquad` command."""

import sys

from duquad.cli import main

if __name__ == "__main__":
    sys.exit(main())
