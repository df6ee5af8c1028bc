import sys

from pykin.cli import main

if __name__ == "__main__":
    sys.exit(main())
