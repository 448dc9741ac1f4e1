"""How the planner moves an axis: its accelerations at each speed, its smoothing, and how long a move takes.

docs/model.md gives the reasons for each margin.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise

from beltguard._axis.elastic import stiffest_n_m
from beltguard._axis.machine import lightened, planning_forces_n
from beltguard._axis.model import Axis
from beltguard_fw._source.layout import MAX_TAPS

_ACCEL_SHARE = 0.89  # of `accel_max` and `accel_min`, at most. The rest is for a servo's corrections
_CRUISE_SHARE = 0.975  # of the top speed, so that neither a servo nor an encoder's steps read as overspeed
_SMOOTHING_PERIODS = 2.45  # what the smoothing may add to a move
_SOFTEST = 0.6  # the share of the file's stiffness that a real belt is taken to have, at least
_CURVATURE = (
    0.04  # of the limit: what smoothing over a wide range of speeds can add, since the limit is convex
)
_BREAKAWAY = 1.4  # times the drag: the ringing of a load that breaks free
_TURNING = 2  # the same for a load that turns round without a pause
_DWELL_FROM = 0.015  # a drag of over this share of the limit makes the motion pause before it turns round
_ROUNDING_COUNTS = 1.9  # of stretch, from a stepper's whole steps
_STEP_RINGING = 1.8  # counts, at one radian a tick
_FIELD_STIFFNESS = 300  # torque limits a radian: a stepper of 50 pole pairs, six times as strong as the belt
_LEAST_SPARE = 0.02  # of the limit. The axis cruises no faster than leaves this to accelerate with
_BAND_RATIO = 1.035  # the accelerations differ by about this much from one band to the next
_MAX_BANDS = 24
_SPEED_STEPS = 240


@dataclass(frozen=True)
class Band:
    """Between two speeds, the planner's accelerations in the positive and the negative direction."""

    start_m_s: float
    end_m_s: float
    up_m_s2: float
    down_m_s2: float  # its size


@dataclass(frozen=True)
class Smoothing:
    """A weighted mean over `taps` blocks of ticks, which leaves only `residue` of a step's ringing."""

    block_ticks: int
    taps: int
    stretch: float  # the argument of the Chebyshev polynomial at frequency 0

    @classmethod
    def for_period(cls, period_ticks: float) -> "Smoothing":
        span_ticks, block_ticks = _SMOOTHING_PERIODS * period_ticks, 1
        while span_ticks // block_ticks - 1 > MAX_TAPS:
            block_ticks *= 2
        slowest_blocks = max(period_ticks / math.sqrt(_SOFTEST) / block_ticks, 3)
        taps = max(2, int(span_ticks // block_ticks) - 1)
        return cls(block_ticks, taps, 1 / math.cos(math.pi / slowest_blocks))

    @property
    def residue(self) -> float:
        return 1 / self._chebyshev(self.stretch)

    def weights(self) -> list[float]:
        """Dolph's window: no other of its length leaves less ringing over all the belt's stiffnesses."""
        angles = [math.pi * k / self.taps for k in range(self.taps)]
        gains = [
            self.residue * self._chebyshev(self.stretch * math.cos(angle)) / self.taps for angle in angles
        ]
        offsets = range(1 - self.taps, self.taps, 2)
        return [
            sum(g * math.cos(a * offset) for g, a in zip(gains, angles, strict=True)) for offset in offsets
        ]

    def _chebyshev(self, x: float) -> float:
        before, value = 1.0, x
        for _ in range(self.taps - 2):
            before, value = value, 2 * x * value - before
        return value


@dataclass(frozen=True)
class Profile:
    """The planner's settings for one axis, at the belt line."""

    bands: tuple[Band, ...]
    smoothing: Smoothing
    dwells: bool  # before it turns round
    tick_hz: float

    @property
    def cruise_m_s(self) -> float:
        return self.bands[-1].end_m_s

    def move_time_s(self, distance_m: float, speed_m_s: float = math.inf) -> float:
        """From rest to rest, either way."""
        time_s, left_m, peak_m_s = 0.0, abs(distance_m), 0.0
        for band in self.bands:
            s2_m = 1 / band.up_m_s2 + 1 / band.down_m_s2  # both ramps cross each band
            end_m_s = min(band.end_m_s, speed_m_s, math.sqrt(peak_m_s**2 + 2 * left_m / s2_m))
            time_s += (end_m_s - peak_m_s) * s2_m
            left_m, peak_m_s = max(0, left_m - (end_m_s**2 - peak_m_s**2) * s2_m / 2), end_m_s
        smoothing_s = (self.smoothing.taps + 1) * self.smoothing.block_ticks / self.tick_hz
        return time_s + left_m / peak_m_s + smoothing_s if peak_m_s else 0.0


def motion_profile(axis: Axis) -> Profile | None:
    """None where the ringing is not known, or where belt or motor has nothing to spare for acceleration."""
    if not (axis.mechanics and axis.ringing_period_s):
        return None
    accelerations_m_s2, cruise_m_s = planned_accelerations(axis), _cruise_m_s(axis)
    # The speeds are denser near standstill, where a rating falls fastest.
    speeds_m_s = [cruise_m_s * (step / _SPEED_STEPS) ** 2 for step in range(_SPEED_STEPS + 1)]
    fine = []
    for start_m_s, end_m_s in pairwise(speeds_m_s):
        if not all(accels := accelerations_m_s2(end_m_s)):
            break
        fine.append(Band(start_m_s, end_m_s, *accels))
    ratio = _BAND_RATIO
    while len(bands := tuple(_merged(fine, ratio))) > _MAX_BANDS:
        ratio **= 1.2
    return Profile(bands, _smoothing(axis), _dwells(axis), axis.guard.tick_hz) if bands else None


def planned_accelerations(axis: Axis) -> Callable[[float], tuple[float, float]]:
    """From a speed in m/s to the accelerations up and down, or to zeros where nothing is left."""
    residue, dwells, loads = _smoothing(axis).residue, _dwells(axis), [axis]
    if (lighter := lightened(axis)) and _accelerations_m_s2(lighter, _cruise_m_s(axis), residue, dwells):
        loads.append(lighter)

    def at(speed_m_s: float) -> tuple[float, float]:
        pairs = [_accelerations_m_s2(load, speed_m_s, residue, dwells) or (0, 0) for load in loads]
        return min(up for up, _ in pairs), min(down for _, down in pairs)

    return at


def count_m(axis: Axis) -> float:
    """The belt that one position count moves; 0 without `counts_per_rev`."""
    return 60 * axis.m_s_per_rpm / (axis.units.counts_per_rev or math.inf)


def _smoothing(axis: Axis) -> Smoothing:
    assert axis.ringing_period_s
    return Smoothing.for_period(axis.ringing_period_s * axis.guard.tick_hz)


def _dwells(axis: Axis) -> bool:
    assert axis.mechanics
    return axis.mechanics.drag_n > _DWELL_FROM * axis.force_limit_n(0)


def _cruise_m_s(axis: Axis) -> float:
    return _whole_steps(axis, _CRUISE_SHARE * axis.top_speed_rpm * axis.m_s_per_rpm)


def _whole_steps(axis: Axis, speed_m_s: float) -> float:
    """A little less, such that the counts of successive ticks repeat too quickly to shake the load."""
    step_m_s = count_m(axis) * axis.guard.tick_hz
    while step_m_s and speed_m_s % step_m_s > 0.01 * speed_m_s:
        step_m_s /= 2
    return speed_m_s - speed_m_s % step_m_s if step_m_s else speed_m_s


def _accelerations_m_s2(
    axis: Axis, speed_m_s: float, residue: float, dwells: bool
) -> tuple[float, float] | None:
    """The pair that makes a move quickest, such that each stays within the limit with its ringing."""
    mechanics = axis.mechanics
    assert mechanics and axis.ringing_period_s
    belt_n, motor_n = planning_forces_n(axis, speed_m_s / axis.m_s_per_rpm)
    statics_n = (mechanics.static_up_n, mechanics.static_down_n)
    if min(belt_n, motor_n) - max(statics_n) < _LEAST_SPARE * min(belt_n, motor_n):
        return None
    most_up_n, most_down_n = (_ACCEL_SHARE * (min(belt_n, motor_n) - static_n) for static_n in statics_n)
    most_m_s2 = max(most_up_n, most_down_n) / mechanics.planner_mass_kg
    sweep = min(1, 2 * most_m_s2 * axis.ringing_period_s / (axis.top_speed_rpm * axis.m_s_per_rpm))
    # The smoothing itself takes some distance to reach the full acceleration.
    run_up_m = speed_m_s**2 / (2 * most_m_s2) + most_m_s2 * axis.ringing_period_s**2 / 4
    rounding_n = _rounding_n(axis, run_up_m)
    drag_n = mechanics.drag_n * (_BREAKAWAY if dwells else _TURNING)
    # The rotor's share never reaches the belt, but a servo's whole torque must stay clear of the clamp.
    carried = mechanics.mass_kg / mechanics.planner_mass_kg if axis.motor == "stepper" else 1

    def room_n(static_n: float, other_n: float, force_n: float) -> float:
        spare_n, force_n = belt_n - static_n, carried * force_n
        # These have separate causes, and peak at different places and speeds.
        excess_n = math.hypot(
            2 * residue * (force_n + carried * other_n),  # of a start, a change to braking and a new start
            _CURVATURE * sweep * force_n,
            min(drag_n, 2 * math.sqrt(drag_n * force_n)),
        )
        return spare_n - force_n - excess_n - min(rounding_n, spare_n * 0.75)

    # Where weight leaves one direction little to spare, a harder push the other way must not use that up.
    weak_static_n, strong_static_n = sorted(statics_n, reverse=True)
    most_weak_n, most_strong_n = sorted((most_up_n, most_down_n))
    even_n = _greatest(lambda force_n: room_n(weak_static_n, force_n, force_n), most_weak_n)
    strong_n = min(most_strong_n, even_n * math.sqrt(0.5 / residue))
    weak_n = _greatest(lambda force_n: room_n(weak_static_n, strong_n, force_n), most_weak_n)
    strong_n = _greatest(lambda force_n: room_n(strong_static_n, weak_n, force_n), strong_n)
    up_n, down_n = (weak_n, strong_n) if statics_n[0] >= statics_n[1] else (strong_n, weak_n)
    return (up_n / mechanics.planner_mass_kg, down_n / mechanics.planner_mass_kg) if weak_n else None


def _rounding_n(axis: Axis, run_up_m: float) -> float:
    """A stepper's whole steps shake the belt, most where it is stiffest. The motor's field gives way too."""
    if axis.motor != "stepper":
        return 0.0
    field_n_m = _FIELD_STIFFNESS * axis.force_limit_n(0) * axis.gear_ratio / axis.pulley_radius_m
    return _ROUNDING_COUNTS * count_m(axis) / (1 / stiffest_n_m(axis, run_up_m) + 1 / field_n_m)


def steps_may_overload(axis: Axis, profile: Profile) -> bool:
    """Whether a stepper's steps could shake the belt past its limit, if its field did not give way."""
    assert axis.mechanics
    mass_kg, first = axis.mechanics.mass_kg, profile.bands[0]
    pulls_n = (
        mass_kg * first.up_m_s2 + axis.mechanics.static_up_n,
        mass_kg * first.down_m_s2 + axis.mechanics.static_down_n,
    )
    rate_n_m = stiffest_n_m(axis)
    # Half a step, and the ringing that the steps build up: the more, the faster it is against the tick.
    counts = 0.5 + _STEP_RINGING * math.sqrt(math.sqrt(rate_n_m / mass_kg) / profile.tick_hz)
    return max(pulls_n) + counts * count_m(axis) * rate_n_m > axis.force_limit_n(0)


def _greatest(room: Callable[[float], float], most: float) -> float:
    """The greatest value up to `most` that leaves room, which falls as the value grows."""
    if room(most) >= 0:
        return most
    low, step = 0.0, most
    for _ in range(14):
        step /= 2
        low += step * (room(low + step) >= 0)
    return low


def _merged(fine: list[Band], ratio: float) -> Iterator[Band]:
    """Neighbours whose accelerations are within the ratio become one band, with the lowest of them."""
    group: list[Band] = []
    for band in fine:
        if group and _spread(group[0], band) > ratio:
            yield _joined(group)
            group = []
        group.append(band)
    if group:
        yield _joined(group)


def _spread(one: Band, other: Band) -> float:
    ratios = (one.up_m_s2 / other.up_m_s2, one.down_m_s2 / other.down_m_s2)
    return max(max(ratios), 1 / min(ratios))


def _joined(group: list[Band]) -> Band:
    up_m_s2, down_m_s2 = min(band.up_m_s2 for band in group), min(band.down_m_s2 for band in group)
    return Band(group[0].start_m_s, group[-1].end_m_s, up_m_s2, down_m_s2)
