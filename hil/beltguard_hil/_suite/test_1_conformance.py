"""The controller against the firmware that is installed on the host, and against the belt model in floats."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator

import pytest

from beltguard import Axis, Flags, RefusedError, compile_axis
from beltguard.bench import ScratchGuard, Tick
from beltguard_fw import MAX_COUNT
from beltguard_hil._model import Model, counts
from beltguard_hil._twin import Twin, differences
from beltguard_hil.measure import Measure

_EVEN_STEPS = 16
_WAYS = (1, -1)


@pytest.fixture
def speeds(axis: Axis, model: Model) -> list[int]:
    """Even steps, every row of the rating table, and either side of where the binding limit changes."""
    top = model.top_speed
    rows = (rpm / axis.table_rpm_per_motor_rpm / axis.units.rpm_per_count for rpm, _ in axis.ratings)
    change = bisect_left(range(top), True, key=lambda speed: axis.limited_by(model.rpm(speed)) == "tooth")
    sizes = {
        1,
        max(0, change - 1),
        change,
        top - 1,
        *(top * step // _EVEN_STEPS for step in range(_EVEN_STEPS + 1)),
    }
    sizes |= {round(row) for row in rows if row < top}
    return sorted({way * size for size in sizes for way in _WAYS})


def test_planner_limits(
    axis: Axis, model: Model, speeds: list[int], guard: ScratchGuard, measure: Measure
) -> None:
    """torque_limit, accel_min and accel_max equal the host's, and none is above the catalog's."""
    beyond = [way * speed for speed in (model.top_speed + 1, MAX_COUNT) for way in _WAYS]
    asked = [*speeds, *beyond]
    answers = guard.limits(asked)
    measure("speeds", len(asked))
    measure.none_of("differences from the host", differences(asked, answers, Twin(axis).limits(asked)))

    torque_shares, accel_shares = [], []
    for speed, limits in zip(speeds, answers, strict=False):
        torque_shares.append(limits.torque / model.torque_limit(speed))
        exact_m_s2 = axis.planner_accel_limits_m_s2(model.rpm(speed)) or ()
        for given, exact in zip(limits[1:], exact_m_s2, strict=False):
            accel_shares.append(given * model.m_s2_per_count / exact if exact else (math.inf if given else 0))
    measure("highest torque limit", _percent(max(torque_shares)), "% of the model's", at_most=100)
    measure("lowest torque limit", _percent(min(torque_shares)), "% of the model's", at_least=98)
    if accel_shares:
        measure("highest acceleration limit", _percent(max(accel_shares)), "% of the model's", at_most=100)


@pytest.mark.parametrize("cause", ["WARN", "TORQUE", "ACCEL", "SHOCK"])
def test_limit_edges(
    cause: str, axis: Axis, model: Model, speeds: list[int], guard: ScratchGuard, measure: Measure
) -> None:
    """One count either side of the limit, driving and braking in both directions, over the speed range."""
    flag = Flags[cause]
    if flag != Flags.WARN and model.overload(flag, 1) is None:
        pytest.skip(f"the axis file has no {'[load]' if flag == Flags.ACCEL else 'motor_inertia_kgm2'}")
    twin = Twin(axis)

    def tick_of(speed: int, way: int) -> Callable[[int], Tick]:
        if flag in (Flags.WARN, Flags.TORQUE):
            return lambda size: Tick(speed, way * size, 0)
        torque = counts(-way * model.torque_limit(speed) / 2) if flag == Flags.SHOCK else 0
        return lambda size: Tick(speed, torque, way * size)

    ticks = [tick for speed in speeds for way in _WAYS for tick in _edge(twin, flag, tick_of(speed, way))]
    _compare(ticks, model, guard, measure)


def test_overspeed(model: Model, guard: ScratchGuard, measure: Measure) -> None:
    """Past the top speed, either way, no torque drives faster and braking keeps the top speed's limit."""
    top, limit = model.top_speed, math.floor(model.torque_limit(model.top_speed))
    sizes = (0, 1, limit // 2, limit - 1, limit, limit + 1, MAX_COUNT)
    speeds = [way * speed for speed in (top, top + 1, 2 * top, MAX_COUNT) for way in _WAYS]
    ticks = [Tick(counts(speed), way * size, 0) for speed in speeds for size in sizes for way in _WAYS]
    _compare(ticks, model, guard, measure)


def test_extreme_inputs(model: Model, guard: ScratchGuard, measure: Measure) -> None:
    """Nothing wraps in the board's 32-bit arithmetic, up to the ends of the input range."""
    values = [0, *(way * size for size in (1, 1 << 20, MAX_COUNT) for way in _WAYS)]
    _compare([Tick(s, t, a) for s in values for t in values for a in values], model, guard, measure)


def test_estimator(axis: Axis, model: Model, guard: ScratchGuard, measure: Measure) -> None:
    """On steady ramps of speed, down and up, the estimator equals the host's and finds the slope."""
    length = axis.guard.accel_window_ticks + 4
    per_count = axis.units.rpm_per_count * axis.guard.tick_hz / axis.units.rpm_s_per_count
    shock = model.torque_limit(0) / model.rotor_torque_per_accel if model.rotor_torque_per_accel else math.inf
    limit = min(model.accel_limit(0, 1), -model.accel_limit(0, -1), shock)
    step = max(1, math.floor(min(limit / per_count, model.top_speed / length)))
    ticks = [Tick(step * (abs(at - length) - length), 0) for at in range(2 * length + 1)]
    verdicts = guard.feed(ticks, estimate=True)
    measure.none_of(
        "differences from the host", differences(ticks, verdicts, Twin(axis).feed(ticks, estimate=True))
    )
    if step * per_count <= limit < math.inf and step * length <= model.top_speed:
        error = max(abs(verdicts[at].accel - way * step * per_count) for at, way in ((length, -1), (-1, 1)))
        measure("error", 100 * error / limit, "% of the limit", at_most=2)


@pytest.mark.usefixtures("idle")
def test_telemetry(axis: Axis, pattern: list[Tick], guard: ScratchGuard, measure: Measure) -> None:
    """Ticks that the ring holds all arrive as samples, in order, with the host's verdicts."""
    ticks = [*pattern[1:], Tick(-MAX_COUNT, MAX_COUNT, -MAX_COUNT)]
    expected = [(tick, v.applied, v.flags) for tick, v in zip(ticks, Twin(axis).feed(ticks), strict=True)]
    samples = guard.stream(ticks)
    measure("samples", len(samples), at_least=len(ticks), at_most=len(ticks))
    if len(samples) == len(ticks):
        measure.none_of("differences from the host", differences(ticks, samples, expected))


def test_damaged_image(axis: Axis, guard: ScratchGuard, measure: Measure) -> None:
    """An image with one wrong bit, or cut short, is refused."""
    image = compile_axis(axis).image
    places = sorted({*range(4, len(image), len(image) // 12), len(image) - 1})
    damaged = {f"a bit of byte {at}": image[:at] + bytes([image[at] ^ 1]) + image[at + 1 :] for at in places}
    damaged["its last row missing"] = image[:-4]
    accepted = []
    for damage, data in damaged.items():
        try:
            guard.load(data)
            accepted.append(f"An image was accepted with {damage}.")
        except RefusedError as error:
            if error.reason != "bad_image":
                raise
    measure("damaged images", len(damaged))
    measure.none_of("accepted", accepted)


def _edge(twin: Twin, flag: Flags, tick_of: Callable[[int], Tick]) -> Iterator[Tick]:
    """The last tick on which the host does not set the flag, and the first on which it does."""

    def is_set(size: int) -> bool:
        return bool(twin.feed([tick_of(size)], reset_each=True)[0].flags & flag)

    first = bisect_left(range(MAX_COUNT), True, key=is_set)
    yield from (tick_of(size) for size in (first - 1, first))


def _compare(ticks: list[Tick], model: Model, guard: ScratchGuard, measure: Measure) -> None:
    verdicts = guard.feed(ticks, reset_each=True)
    expected = Twin(model.axis).feed(ticks, reset_each=True)
    measure("ticks", len(ticks))
    measure.none_of("differences from the host", differences(ticks, verdicts, expected))
    measure.none_of("faults by the model", model.faults(ticks, verdicts))


def _percent(share: float) -> float:
    return round(100 * share, 7)  # drops the floats' own error
