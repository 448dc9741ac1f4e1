"""A servo's speed loop in a timer interrupt, commissioned over USB.

Copy this to the board as main.py, with drive.py. Then `beltguard push examples/slide.toml`.
"""

import time

import micropython
from drive import Drive
from machine import Timer

from beltguard_fw.controller import Controller
from beltguard_fw.estimator import Estimator
from beltguard_fw.link import Link

TICK_HZ = 1000
RAMP_DIVISOR = TICK_HZ * 4 // 3  # a division, since a product could pass 2**30 and allocate
GAIN_MNM_PER_RPM = 800
CRUISE_RPM = 1500
CYCLE_MS = 4000  # one second of cruising, then a rest

micropython.alloc_emergency_exception_buf(100)
controller = Controller()
axis = controller.add_axis("x", units=(1, 1, 0.001))  # a push in other units is refused
guard = axis.guard
estimator = Estimator(guard)
link = Link(controller)
drive = Drive(inertia_gm2=75)
target_rpm = setpoint_rpm = 0


def tick(_: Timer) -> None:
    global setpoint_rpm
    speed = drive.speed()
    # Only the application can stop the machine: after a trip, it ramps down.
    change = (0 if guard.trip() else target_rpm) - setpoint_rpm
    # The ramp takes three quarters of what the belt allows at this speed. The clamp is for the unforeseen.
    change = min(change, guard.accel_max(speed) // RAMP_DIVISOR)
    change = max(change, -(-guard.accel_min(speed) // RAMP_DIVISOR))
    setpoint_rpm += change
    torque = GAIN_MNM_PER_RPM * (setpoint_rpm - speed)
    drive.set_torque(guard.check(speed, torque, estimator.update(speed)))


# hard=True (rp2, from MicroPython 1.26) keeps the garbage collector from delaying a tick.
# On an ESP32, write Timer(0, ...) and leave it out.
timer = Timer(-1, freq=TICK_HZ, callback=tick, hard=True)
started_ms = time.ticks_ms()
try:
    while True:
        wants_to_move = time.ticks_diff(time.ticks_ms(), started_ms) % CYCLE_MS < 1000
        if wants_to_move and axis.ready():
            controller.declare_safe(False)  # before the brake opens
            drive.enable()
            target_rpm = CRUISE_RPM
        else:
            target_rpm = 0
            if abs(drive.speed()) <= 1:
                drive.disable()
                controller.declare_safe(True)  # a flash write may now stop the interrupt
        link.poll()
finally:
    drive.disable()  # Ctrl-C and every mpremote command end up here
    timer.deinit()
