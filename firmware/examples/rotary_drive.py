"""A geared rotary drive: a slow loop in SI floats, under asyncio, with the link on a UART.

Install it with `beltguard install --main rotary_drive.py`, and then `beltguard push examples/rotary.toml`
over that UART, with `--baud 460800`.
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
CRUISE_RAD_S = 150.0
GAIN_NM_S_RAD = 0.015
LAG_TICKS = 100

controller = Controller()
axis = controller.add_axis("c", UNITS)
link = Link(controller, UART(1, BAUD), BAUD)
drive = Drive(inertia_kgm2=0.0045, tick_hz=1000 // TICK_MS)


async def spin() -> None:
    """Run until a trip, then stop."""
    guard = SiGuard(axis.guard, UNITS)
    controller.declare_safe(False)
    drive.enable()
    torque_nm = last_rad_s = 0.0
    while axis.ready() or abs(last_rad_s) > 1:
        speed_rad_s = drive.speed_rad_s()
        change_rad_s, last_rad_s = speed_rad_s - last_rad_s, speed_rad_s
        error_rad_s = (0 if guard.trip() else CRUISE_RAD_S) - speed_rad_s
        # Each tick adds a little to the torque that was applied. So it makes no step, which would set the
        # belt ringing, and cannot wind up behind the clamp.
        torque_nm += GAIN_NM_S_RAD * (error_rad_s / LAG_TICKS - change_rad_s)
        torque_nm = guard.check(speed_rad_s, torque_nm, change_rad_s * 1000 / TICK_MS)
        drive.set_torque(round(1000 * torque_nm))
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
