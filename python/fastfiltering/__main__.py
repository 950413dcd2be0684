"""`python -m fastfiltering` is the command `fastfiltering`."""

import sys

from fastfiltering.command import main

if __name__ == "__main__":
    sys.exit(main())
