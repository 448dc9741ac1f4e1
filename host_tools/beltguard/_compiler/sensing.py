"""Whether an axis's position counts and its tick can resolve the ringing, and the observer's windows."""

import math

from beltguard._axis import Axis
from beltguard._axis.elastic import rotor_period_s, stiffest_n_m
from beltguard._axis.motion import Profile, count_m, steps_may_overload
from beltguard._errors import InputError
from beltguard_fw._source.layout import MAX_POSITION_STEP, RING_TICKS

MIN_PERIOD_TICKS = 6  # fewer cannot trace the ringing
_MAX_WINDOW_TICKS = RING_TICKS // 2 - 2  # a servo's torques run two ticks ahead in their ring
_QUIET = 0.065  # of the limit: what the encoder's steps should add to the reading, at most
_QUIET_OF_SPARE = 0.12  # the same, of what the steady forces leave of the limit
_NOISY = 0.1  # of the limit: what they may add
_SPEED_STEP = 0.01  # of the top speed, for one count
# As shares of the period of the rotor against a blocked load. The first reads 87 % of that ringing.
_SHORT_WINDOW, _LONG_WINDOW = 0.2, 0.4


def top_step_counts(axis: Axis) -> float:
    """Position counts in a tick at top speed."""
    return axis.top_speed_rpm / 60 * (axis.units.counts_per_rev or 0) / axis.guard.tick_hz


def speed_window_ticks(axis: Axis) -> int:
    """A power of two, so that a steady speed reads exactly."""
    ticks = 1 / (_SPEED_STEP * top_step_counts(axis))
    return 1 << min(max(1, math.ceil(math.log2(ticks))), RING_TICKS.bit_length() - 2)


def observer_window_ticks(axis: Axis) -> int:
    """Long enough to quieten the encoder's steps, and short enough to follow a servo's ringing."""
    limit_n = axis.force_limit_n(axis.top_speed_rpm)
    spare_n = limit_n - (axis.mechanics.static_n if axis.mechanics else 0)
    ticks = _window_for(axis, min(_QUIET * limit_n, _QUIET_OF_SPARE * spare_n))
    if axis.motor == "servo":
        short_ticks = max(1, math.floor(_SHORT_WINDOW * min(_rotor_period_ticks(axis), 1e6)))
        ticks = max(min(ticks, short_ticks), _window_for(axis, _NOISY * limit_n))
    return min(math.ceil(ticks), _MAX_WINDOW_TICKS)


def servo_window_s(axis: Axis) -> float:
    """The observer's window for a log, which may come from a noisier sensor or an axis without counts."""
    settings = axis.guard
    if "accel_window_ms" in axis.file.guard.model_fields_set:
        return settings.accel_window_ms / 2000
    if axis.units.counts_per_rev:
        return observer_window_ticks(axis) / settings.tick_hz
    ticks = min(_SHORT_WINDOW * _rotor_period_ticks(axis), settings.accel_window_ticks / 2)
    return max(1, math.floor(ticks)) / settings.tick_hz


def check_sensing(axis: Axis) -> None:
    """InputError where neither the observer nor the planner could work."""
    counts_per_rev, tick_hz = axis.units.counts_per_rev, axis.guard.tick_hz
    if not (axis.motor and counts_per_rev):
        return
    problems = []
    period_s = axis.ringing_period_s
    if period_s and period_s * tick_hz < MIN_PERIOD_TICKS:
        problems.append(
            f"guard.tick_hz: the load rings at {1 / period_s:.0f} Hz, a period of only "
            f"{period_s * tick_hz:.1f} ticks. Tick at {math.ceil(MIN_PERIOD_TICKS / period_s)} Hz or more, "
            "or leave `motor` out to take so stiff a belt as rigid."
        )
    if (step := top_step_counts(axis)) * 1.125 > MAX_POSITION_STEP:
        problems.append(
            f"units.counts_per_rev: at top speed the position changes by {step:.0f} counts a tick, so the "
            "observer's counter would wrap. Shift the encoder's counts right by a few bits and divide "
            "counts_per_rev to match, or raise tick_hz."
        )
    if (times := _times_too_coarse(axis)) > 1:
        remedy = "more microsteps" if axis.motor == "stepper" else "a finer encoder"
        problems.append(
            f"units.counts_per_rev: {counts_per_rev:g} is too coarse, since its steps alone would read as "
            f"over {100 * _NOISY:g} % of the belt's limit. Use {remedy}, with "
            f"{counts_per_rev * 2 ** math.ceil(math.log2(times)):.0f} counts a turn or more."
        )
    if problems:
        raise InputError("\n".join(problems))


def sensing_warnings(axis: Axis, profile: Profile | None) -> list[str]:
    if axis.ringing_period_s and not profile:
        return [
            "the planner cannot move this axis, since weight and friction take all that belt and motor can "
            "give. Check motor_peak_torque_nm and gear_efficiency in [drive]."
        ]
    if axis.motor == "stepper" and profile and steps_may_overload(axis, profile):
        share = count_m(axis) * stiffest_n_m(axis) / axis.force_limit_n(0)
        return [
            f"units.counts_per_rev: where the belt is stiffest, one step stretches it by "
            f"{100 * share:.0f} % of its limit. The steps alone may shake it past the limit there. "
            "Use more microsteps, or give the motor's inertia if the file lacks it."
        ]
    ticks = _rotor_period_ticks(axis)
    if axis.motor == "servo" and ticks < MIN_PERIOD_TICKS:
        return [
            f"guard.tick_hz: against a blocked load the rotor rings with a period of only {ticks:.1f} "
            "ticks, so the observer reads only part of that ringing. "
            f"{math.ceil(axis.guard.tick_hz * MIN_PERIOD_TICKS / ticks)} Hz would do."
        ]
    return []


def _rotor_period_ticks(axis: Axis) -> float:
    return rotor_period_s(axis) * axis.guard.tick_hz


def _window_for(axis: Axis, noise_n: float) -> float:
    """The window in which half a count of error in each of three positions looks like this force."""
    if axis.motor == "servo":
        mass_kg = (axis.motor_inertia_kgm2 or 0) / axis.lever_m / axis.nm_per_n / axis.motor_count
    else:
        mass_kg = axis.mechanics.mass_kg if axis.mechanics else 0
    return math.sqrt(2 * count_m(axis) * mass_kg / noise_n) * axis.guard.tick_hz


def _times_too_coarse(axis: Axis) -> float:
    noise_n = _NOISY * axis.force_limit_n(axis.top_speed_rpm)
    if axis.motor == "stepper":
        return count_m(axis) / 2 * (axis.softest_n_m or 0) / noise_n
    longest_ticks = max(1, math.floor(min(_LONG_WINDOW * _rotor_period_ticks(axis), _MAX_WINDOW_TICKS)))
    return (_window_for(axis, noise_n) / longest_ticks) ** 2
