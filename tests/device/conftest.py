import contextlib

import pytest

from beltguard import Device, Simulator
from support.bench import push_and_save, write_axis
from support.engines import require_micropython


@pytest.fixture
def start():
    """Starts simulators on real MicroPython, each with a device connected."""
    require_micropython()
    with contextlib.ExitStack() as stack:

        def start(*arguments, **options):
            simulator = stack.enter_context(Simulator(*arguments, **options))
            # Patient, because a busy PC is no fault of the link.
            return simulator, stack.enter_context(Device(simulator.port, timeout_s=20))

        yield start


@pytest.fixture
def axis_file(tmp_path):
    return write_axis(tmp_path)


@pytest.fixture
def commissioned(start, axis_file):
    """A simulator that runs the example slide as "x", saved, and its device."""
    simulator, device = start()
    push_and_save(simulator, device, axis_file)
    return simulator, device


@pytest.fixture
def simulator(commissioned):
    return commissioned[0]


@pytest.fixture
def device(commissioned):
    return commissioned[1]


@pytest.fixture
def port(commissioned):
    """The same simulator's port, free for a command to open."""
    commissioned[1].close()
    return commissioned[0].port
