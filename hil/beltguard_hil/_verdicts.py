"""The measurements that several tests take of a run of ticks."""

from collections.abc import Sequence

from beltguard import Axis, Flags
from beltguard.bench import Tick, Verdict
from beltguard_hil._loop import Trace
from beltguard_hil._model import Model, first_trip
from beltguard_hil.measure import Measure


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


def judge_belt(axis: Axis, on: Trace, off: Trace, measure: Measure) -> None:
    """The plant's own belt force. What passes the rating is reported, and judged only against physics."""
    measure("peak load, guard off", 100 * off.peak_share, "% of the rating")
    measure("peak load, guard on", 100 * on.peak_share, "% of the rating")
    allowed_n = on.allowed_n
    if axis.guard.action == "monitor":
        allowed_n = None
        measure.note(
            'With action = "monitor" the guard limits no torque: only the application can, on a trip.'
        )
    elif allowed_n and any(verdict.flags & Flags.OVERSPEED for verdict in on.verdicts):
        allowed_n = None
        measure.note(
            "The motor passed its top speed, which cuts the torque in steps. No formula bounds that."
        )
    measure("peak belt force, guard on", max(on.belt_n), "N", at_most=allowed_n)
