"""The measurements that several tests take of a run of ticks."""

from collections.abc import Sequence

from beltguard import Axis
from beltguard.bench import Tick, Verdict
from beltguard_hil._loop import Trace
from beltguard_hil._model import Model, first_trip
from beltguard_hil._twin import differences
from beltguard_hil.measure import Measure

_NO_WORSE = 1.02  # times the peak without a guard: the two runs can differ by a tick


def judge_ticks(axis: Axis, ticks: Sequence[Tick], verdicts: Sequence[Verdict], measure: Measure) -> None:
    """Each tick's flags and torque, and the tick of the trip, against the model."""
    model = Model(axis)
    measure.none_of("faults by the model", model.faults(ticks, verdicts))
    window, trip = model.trip_window(ticks, verdicts), first_trip(verdicts)
    if trip and window.earliest:
        measure("trip on tick", trip, at_least=window.earliest, at_most=window.latest)
        measure.note(f"The first cause was {' and '.join(verdicts[trip - 1].trip.causes)}.")
    else:
        measure("trips", bool(trip), at_least=bool(window.latest), at_most=bool(window.earliest))


def judge_belt(on: Trace, off: Trace, measure: Measure, *, is_avoidable: bool) -> None:
    """By the plant's own belt force. Where the rating cannot be held, the guard must at least do no harm."""
    most = 1 if is_avoidable else max(1, _NO_WORSE * off.peak_share)
    # Programs read these two names in the JUnit file, so they stay.
    measure("peak load, guard off", 100 * off.peak_share, "% of the rating")
    measure("peak load, guard on", 100 * on.peak_share, "% of the rating", at_most=100 * most)
    measure("peak belt force, guard on", max(on.belt_n), "N", at_most=on.allowed_n)
    measure("the guard's highest reading", max(step.utilisation for step in on.steps) / 10, "% of the rating")


def judge_steps(axis: Axis, theirs: Trace, ours: Trace, measure: Measure) -> None:
    """Each tick against the host's firmware, and its torque against the model."""
    both = range(min(len(theirs.steps), len(ours.steps)))
    wrong = differences(both, theirs.steps[: len(both)], ours.steps[: len(both)])
    measure.none_of("differences from the host", [f"Tick {text}" for text in wrong])
    model = Model(axis)
    faults = [
        f"Tick {number}: {fault}"
        for number, ((_, torque), step) in enumerate(zip(theirs.inputs, theirs.steps, strict=True))
        for fault in model.torque_faults(Tick(step.speed, torque), step)
    ]
    measure.none_of("faults by the model", faults)
