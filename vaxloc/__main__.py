"""`python -m vaxloc`, for when the `vaxloc` command is not on the PATH."""

from vaxloc.cli import main

if __name__ == "__main__":
    main()
