"""A servo that moves out and back from a timer interrupt, and is commissioned over USB.

Install it with `beltguard install --main servo_timer.py`, and then `beltguard push examples/slide.toml`.
"""

import time

import micropython
from drive import Drive
from machine import Timer
from micropython import const

from beltguard_fw.controller import Controller
from beltguard_fw.link import Link
from beltguard_fw.observer import Observer
from beltguard_fw.planner import Planner

TICK_HZ = const(1000)
STROKE_COUNTS = 100_000  # one metre
REST_MS = 1500  # between two moves, long enough to save a push
GAIN_MNM = const(1500)  # for a speed error of one count a tick. It suits a rotor of 0.02 kg m^2

micropython.alloc_emergency_exception_buf(100)
controller = Controller()
axis = controller.add_axis("x", units=(1, 1, 0.001))  # rpm, rpm/s and Nm a count. Other units are refused
observer, planner = Observer(axis.guard, position_bits=16), Planner(axis.guard)
link = Link(controller)
drive = Drive(inertia_kgm2=0.095, tick_hz=TICK_HZ)
due = last_error = summed = inertia = lag_ticks = unpolled_ticks = 0


def tick(timer: Timer) -> None:
    """A position loop round a PI speed loop. After a trip, the planner stops by itself."""
    global due, last_error, summed, unpolled_ticks
    position = drive.position()
    error = (due - position + 0x8000 & 0xFFFF) - 0x8000
    due = planner.step()
    if drive.is_enabled:
        correction = GAIN_MNM * (error - last_error) + GAIN_MNM * error // lag_ticks
        torque = correction + summed // lag_ticks + (inertia * planner.accel() >> 10)
        applied = observer.step(position, torque)
        drive.set_torque(applied)
        if applied == torque:  # the sum stands still while the guard clamps, or it would wind up
            summed += correction
    else:
        observer.step(position, 0)
        due, error = due - error, 0  # the next move starts from where the motor is. A real axis also homes
        planner.set_position(due)
    last_error = error
    unpolled_ticks += 1
    if unpolled_ticks > 2 * TICK_HZ:  # a tick that overruns starves USB, and would do so at every boot
        drive.disable()
        timer.deinit()


def start_move(goal: int) -> None:
    """The guard's limits tell the inertia and the weight, so the loop suits whatever load was pushed."""
    global summed, inertia, lag_ticks
    up, down = axis.guard.accel_max(0), axis.guard.accel_min(0)
    inertia = 2048 * axis.guard.torque_limit(0) // (up - down)  # mNm for 1024 rpm/s
    lag_ticks = 1 + 12 * inertia // GAIN_MNM  # five times that of the speed loop
    summed = -inertia * (up + down) // 2048 * lag_ticks
    if planner.move_to(goal):
        controller.declare_safe(False)  # before the brake opens
        drive.enable()


def serve(duration_ms: int) -> None:
    """Poll the link for so long, or until the move ends if that is later."""
    global unpolled_ticks
    start_ms = time.ticks_ms()
    while planner.is_moving() or time.ticks_diff(time.ticks_ms(), start_ms) < duration_ms:
        link.poll()
        unpolled_ticks = 0
        if not axis.is_ticking():  # Ctrl-C or an exception has ended the timer, so nothing guards the belt
            raise RuntimeError("the control loop has stopped")


# hard=True (rp2, from MicroPython 1.26) keeps the garbage collector from delaying a tick.
# On an ESP32, write Timer(0, ...) and leave it out.
timer = Timer(-1, freq=TICK_HZ, callback=tick, hard=True)
try:
    time.sleep_ms(10)  # for the first tick
    while True:
        drive.disable()
        controller.declare_safe(True)  # a flash write may now stop the interrupt
        serve(REST_MS)
        if axis.ready():
            start_move(0 if due > STROKE_COUNTS // 2 else STROKE_COUNTS)
            serve(0)
            serve(300)  # to settle
finally:
    drive.disable()  # Ctrl-C and every mpremote command end up here
    timer.deinit()
