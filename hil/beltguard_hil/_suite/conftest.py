"""Short names for the plugin's fixtures, and what the suite's tests share."""

import pytest

from beltguard import Axis, InputError
from beltguard.bench import ScratchGuard, Tick
from beltguard.plant import complete_axis
from beltguard_hil._model import Model
from beltguard_hil._recorder import recorder_of
from beltguard_hil._twin import variant
from beltguard_hil.measure import Measure
from beltguard_hil.rig import Rig

_MAX_TRIP_TICKS = 500
_PLANNER_IMAGE_VERSION = 2


@pytest.fixture
def rig(beltguard_rig: Rig) -> Rig:
    return beltguard_rig


@pytest.fixture
def axis(beltguard_axis: Axis) -> Axis:
    return beltguard_axis


@pytest.fixture
def guard(beltguard_guard: ScratchGuard) -> ScratchGuard:
    return beltguard_guard


@pytest.fixture
def measure(beltguard_measure: Measure) -> Measure:
    return beltguard_measure


@pytest.fixture
def model(axis: Axis) -> Model:
    return Model(axis)


@pytest.fixture
def tripping_axis(axis: Axis, guard: ScratchGuard, measure: Measure) -> Axis:
    """For a test that waits for a trip: the axis, with a shorter delay if its own is very long."""
    longest = min(_MAX_TRIP_TICKS, max(2, axis.guard.tick_hz // 2))
    if axis.guard.trip_ticks > longest:
        axis = variant(axis, trip_after_ms=1000 * longest / axis.guard.tick_hz)
        measure.note(f"Tested with trip_after_ms = {axis.guard.trip_after_ms:g}, to save time.")
        guard.load(axis)
    return axis


@pytest.fixture(scope="session")
def _completed_axis(beltguard_axis: Axis) -> tuple[Axis, list[str]]:
    try:
        return complete_axis(beltguard_axis)
    except InputError as error:
        pytest.skip(f"the observer and the planner cannot work this axis: {error}")


@pytest.fixture
def moving_axis(pytestconfig: pytest.Config, _completed_axis: tuple[Axis, list[str]], rig: Rig) -> Axis:
    """The axis for the observer and the planner, with assumptions for what its file lacks."""
    if rig.device.hello.image_version < _PLANNER_IMAGE_VERSION:
        pytest.skip("the controller's firmware has no planner yet. Run `beltguard install`")
    axis, recorder_of(pytestconfig).assumed_keys = _completed_axis
    return axis


@pytest.fixture
def overspeed(model: Model) -> Tick:
    """An overload that trips every axis after exactly its delay."""
    return Tick(model.top_speed + 1, 0, 0)


@pytest.fixture
def pattern(model: Model) -> list[Tick]:
    """Twelve ticks within the limits, across the speed range and in both directions."""
    speeds = [model.top_speed * step // 11 * (-1) ** step for step in range(12)]
    return [
        Tick(speed, round(model.torque_limit(speed) * (0.5 if step % 3 else -0.5)), 0)
        for step, speed in enumerate(speeds)
    ]


@pytest.fixture
def idle(rig: Rig) -> None:
    """For a test in which the board runs a loop of its own, which holds up the application's."""
    if not rig.device.status().is_safe_to_write:
        pytest.skip("the application has not called declare_safe(), so its loop must not be held up")
