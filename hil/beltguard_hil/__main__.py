"""Runs the rig's suite for `beltguard hil`, apart from the working folder's modules and pytest settings."""

import os
import sys

if __name__ == "__main__":
    if sys.path[0] == os.getcwd():  # noqa: PTH109  (pathlib too must not come from there)
        del sys.path[0]

    from beltguard_hil._launch import main

    sys.exit(main(sys.argv[1:]))
