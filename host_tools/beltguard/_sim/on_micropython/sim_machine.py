"""The `machine` module, with the reset that `mpremote reset` calls and the unix port lacks."""

import time

import machine as _machine


def reset() -> None:
    print("simulated hard reset")  # the relay cuts the power on seeing this
    while True:
        time.sleep(1)


def __getattr__(name: str) -> object:
    return getattr(_machine, name)
