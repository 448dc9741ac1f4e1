"""Stream a log through the guard, one row a tick, and gather the result."""

import math
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import replace
from itertools import chain
from pathlib import Path

import numpy as np

from beltguard._axis import Axis, Units
from beltguard._compiler import compile_axis, finest_units
from beltguard._errors import InputError
from beltguard._logs import Log, LogOptions, Samples
from beltguard._plots import plot_load
from beltguard._replay.engine import MAX_BATCH_TICKS, Engine, Findings, Words
from beltguard._replay.readings import Rigid, choose_reading
from beltguard._replay.result import ReplayResult
from beltguard._replay.tally import MAX_LISTED_OVERLOADS, Tally
from beltguard._replay.trace import Thinner
from beltguard._text.files import PathLike
from beltguard_fw import ACCEL, MAX_COUNT, SHOCK

Progress = Callable[[float], None]

# A median of 0.9997 ms is a clock's rounding, and must not turn a delay of 20 rows into 21.
_INTERVAL_TOLERANCE = 0.999


def replay(
    axis: Axis,
    log: PathLike,
    options: LogOptions | None = None,
    *,
    trace: bool = False,
    progress: Progress | None = None,
) -> ReplayResult:
    """Judge a CSV log of any length with the firmware's guard, as `monitor`.

    `trace` keeps what `plot_replay` needs. `progress` is called with the share of the file that is done.
    """
    path, options = Path(log), options or LogOptions()
    result = _replay_once(axis, Log(path, axis, options), None, trace, progress)
    # The trip delay had to be set from the log's start. Seldom, the whole log's median says otherwise.
    trip_rows = _trip_rows(axis, result.sample_interval_s)
    if trip_rows != result.trip_rows and result.overload_count:
        return _replay_once(axis, Log(path, axis, options), trip_rows, trace, progress)
    return replace(result, trip_rows=trip_rows)


def plot_replay(result: ReplayResult, path: PathLike, *, title: str) -> None:
    """Draw the belt force against the limit, as png, svg or pdf by the suffix of `path`."""
    if result.trace is None:
        raise InputError("this result has no trace to draw. Call replay with trace=True.")
    plot_load(path, title=title, trip_time_s=result.trip_time_s, **vars(result.trace))


def _replay_once(
    axis: Axis, log: Log, trip_rows: int | None, trace: bool, progress: Progress | None
) -> ReplayResult:
    if not (log.has("torque") or log.has_motion or log.has("accel")):
        raise InputError(
            "without a torque and without a speed, nothing tells the belt force. Name one of them."
        )
    if not (log.has("torque") or axis.mechanics):
        raise InputError(
            f"without a torque from {log.path} and without [load] in the axis file, nothing tells the belt"
            " force. Name a column with --torque, or add [load]."
        )
    tally, thinner = Tally(axis.top_speed_rpm), Thinner() if trace else None
    with closing(log.samples()) as stream:
        first = next(stream)
        trip_rows = trip_rows or _trip_rows(axis, log.interval_s)
        reading = choose_reading(axis, log)
        guarded = reading.guarded_axis()
        units = finest_units(guarded)
        with closing(Engine(_monitor_image(guarded, units, trip_rows))) as engine:
            for samples, findings in _judge(engine, chain([first], stream), reading, units):
                tally.add(samples, findings)
                if thinner:
                    thinner.add(samples, findings)
                if progress:
                    progress(log.progress)
    doubts = log.doubts()
    return ReplayResult(
        rows=log.rows,
        rows_skipped=log.skipped.count,
        skipped=dict(log.skipped.reasons),
        peak_utilisation=tally.peak,
        peak_time_s=round(tally.peak_time_s, 9),
        peak_saturated=tally.peak_saturated,
        tripped=tally.trip_time_s is not None,
        trip_time_s=None if tally.trip_time_s is None else round(tally.trip_time_s, 9),
        trip_cause=tally.trip_cause,
        overload_count=tally.overload_count,
        overloads=tally.overloads(log.interval_s or 0.0),
        sample_interval_s=log.interval_s,
        trip_rows=trip_rows,
        columns=log.describe_columns(),
        engine=engine.interpreter.description,
        tick_kind=engine.tick_kind,
        warnings=(
            *axis.warnings,
            *log.warnings(),
            *doubts,
            *reading.warnings(),
            *_warnings(axis, log, tally, engine),
        ),
        trace=thinner.trace(axis, log) if thinner else None,
        doubts=tuple(doubts),
        model=reading.name,
    )


def _trip_rows(axis: Axis, interval_s: float | None) -> int:
    if interval_s is None:
        return max(1, axis.guard.trip_ticks)
    return max(1, math.ceil(axis.guard.trip_after_ms / 1000 / interval_s * _INTERVAL_TOLERANCE))


def _monitor_image(axis: Axis, units: Units, trip_rows: int) -> bytes:
    delay_ms = trip_rows * 1000 / axis.guard.tick_hz
    settings = replace(axis.guard, action="monitor", on_trip="limit", trip_after_ms=delay_ms)
    return compile_axis(replace(axis, units=units, guard=settings)).image


def _judge(
    engine: Engine, stream: Iterator[Samples], reading: Rigid, units: Units
) -> Iterator[tuple[Samples, Findings]]:
    """Each batch with its findings. The engine works on one batch while the stream reads the next."""
    batches = (
        samples.part(start, start + MAX_BATCH_TICKS)
        for samples in stream
        for start in range(0, len(samples), MAX_BATCH_TICKS)
    )
    running = next(batches)
    engine.send(_counts(running, reading, units))
    for batch in batches:
        counts = _counts(batch, reading, units)
        findings = engine.receive()
        engine.send(counts)
        yield running, findings
        running = batch
    yield running, engine.receive()


def _counts(samples: Samples, reading: Rigid, units: Units) -> Words:
    """Rows of speed, torque and acceleration. What does not fit saturates, which is far past any limit."""
    counts = np.empty((len(samples.lines), 3), np.int32)
    signals = (
        reading.speed_rpm(samples) / units.rpm_per_count,
        samples.torque_nm / units.nm_per_count,
        reading.accel_rpm_s(samples) / units.rpm_s_per_count,
    )
    for column, values in enumerate(signals):
        counts[:, column] = np.clip(values, -MAX_COUNT, MAX_COUNT)
    return counts


def _warnings(axis: Axis, log: Log, tally: Tally, engine: Engine) -> Iterator[str]:
    settings = axis.guard
    if log.interval_s and log.interval_s * 1000 > settings.trip_after_ms * _INTERVAL_TOLERANCE > 0:
        yield (
            f"rows are {log.interval_s * 1000:.4g} ms apart, too slow to resolve the trip delay of"
            f" {settings.trip_after_ms:g} ms. One overloaded row counts as a trip, and overloads between rows"
            " go unseen."
        )
    if tally.causes & (ACCEL | SHOCK) and not log.has("accel") and axis.motor != "stepper":
        yield (
            "acceleration was derived from the speed. If noise in the speed is behind the accel or shock"
            " overloads, raise guard.accel_window_ms."
        )
    if tally.overload_count > MAX_LISTED_OVERLOADS:
        yield f"only the first {MAX_LISTED_OVERLOADS:,} of {tally.overload_count:,} overloads are kept."
    if not engine.interpreter.is_micropython:
        yield f"the firmware ran on {engine.interpreter.description}. It gives the same results, more slowly."
