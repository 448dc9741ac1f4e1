"""A geared rotary drive: a slow loop in SI floats, under asyncio, with the link on a UART.

Copy this to the board as main.py, with drive.py. Then `beltguard push examples/rotary.toml --baud 460800`.
The gearbox is in the axis file: every figure here is at the motor shaft.
"""

import asyncio

from drive import Drive
from machine import UART

from beltguard_fw.controller import Controller
from beltguard_fw.link import Link
from beltguard_fw.si import SiGuard

BAUD = 460800
UNITS = (1, 1, 0.0006)  # rpm, rpm/s and Nm a count, as in the axis file
TICK_MS = 10
RAD_S_PER_RPM = 0.10472
CRUISE_RAD_S = 150.0
GAIN_NM_S_RAD = 0.03

controller = Controller()
axis = controller.add_axis("c", UNITS)
link = Link(controller, UART(1, BAUD), BAUD)
drive = Drive(inertia_gm2=5, tick_ms=TICK_MS)


async def spin() -> None:
    """Run until a trip, then stop."""
    guard = SiGuard(axis.guard, UNITS)
    controller.declare_safe(False)
    drive.enable()
    last_rad_s = 0.0
    while axis.ready() or abs(last_rad_s) > 1:
        speed_rad_s = drive.speed() * RAD_S_PER_RPM
        accel_rad_s2 = (speed_rad_s - last_rad_s) * 1000 / TICK_MS
        last_rad_s = speed_rad_s
        wanted_nm = GAIN_NM_S_RAD * ((0 if guard.trip() else CRUISE_RAD_S) - speed_rad_s)
        drive.set_torque(int(1000 * guard.check(speed_rad_s, wanted_nm, accel_rad_s2)))
        await asyncio.sleep_ms(TICK_MS)


async def main() -> None:
    polling = asyncio.create_task(link.run())
    while not polling.done():
        drive.disable()
        controller.declare_safe(True)
        print("waiting:", axis.problem())
        while not axis.ready() or controller.unsaved():
            await asyncio.sleep_ms(100)
        await spin()


try:
    asyncio.run(main())
finally:
    drive.disable()
