"""Boots the simulated board: mounts its flash, sets its clock, and runs its programs.

The first argument is the folder that holds the firmware and these scripts; the second is the flash.
`--repl` runs no program, and `--watchdog` says that the watchdog has caused this boot.
"""

import os
import sys

rom, flash = sys.argv[1:3]
if sys.implementation.name == "micropython":
    import vfs

    # From here on the board sees only its own two folders, whatever mpremote is asked to do.
    vfs.umount("/")
    vfs.mount(vfs.VfsPosix(flash), "/")
    vfs.mount(vfs.VfsPosix(rom), "/rom", readonly=True)
    os.chdir("/")
    sys.path.clear()
    sys.path.extend(["", ".frozen", "/lib", "/rom"])

    import asyncio  # noqa: F401  (its C half reads the real clock, so the rest must find that one too)

    import sim_machine
    import sim_micropython

    sys.modules["machine"] = sim_machine
    sys.modules["micropython"] = sim_micropython
else:
    os.chdir(flash)
    sys.dont_write_bytecode = True
    import sim_cpython

    sim_cpython.install()

import sim_clock  # noqa: E402

sys.modules["time"] = sim_clock

# A board's soft reset from the raw REPL does not run main.py either.
if "--repl" not in sys.argv:
    if "main.py" in os.listdir():
        with open("main.py") as file:
            exec(compile(file.read(), "main.py", "exec"))
    import sim_application

    sim_application.run()
