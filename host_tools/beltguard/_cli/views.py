"""A controller's state and trips as lines, tables and JSON."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from beltguard._device import AxisStatus, Hello, Sample, Status, Trip

Table = tuple[list[str], list[list[str]]]

_BAR_CELLS = 10
_TICKS_SHOWN = (-64, -32, -16, -8, -4, -2, -1, 0, 1, 2, 4, 8, 16, 32)  # from the trip's


def hello_json(hello: "Hello") -> dict[str, Any]:
    return asdict(hello) | {"simulator": hello.is_simulator}


def status_json(status: "Status") -> dict[str, Any]:
    return {
        "axes": [_axis_json(axis) for axis in status.axes],
        "locked": status.is_locked,
        "safe_to_write": status.is_safe_to_write,
        "unsaved": status.is_unsaved,
        "test_mode": status.is_test_mode,
        "damaged_frames": status.damaged_frames,
        "dropped_samples": status.dropped_samples,
        "warnings": status.warnings(),
    }


def trip_json(trip: "Trip") -> dict[str, Any]:
    return {
        "axis": trip.axis,
        "number": trip.number,
        "cause": "+".join(trip.flags.causes).lower(),
        "flags": trip.flags.names,
        "limited_by": trip.flags.limited_by,
        "latched": trip.is_latched,
        "checksum": f"{trip.image_checksum:08x}",
        "peak_utilisation": trip.peak_utilisation,
        "samples": [_sample_json(sample) for sample in trip.samples],
    }


def controller_lines(hello: "Hello", status: "Status") -> list[str]:
    board = f"simulator ({hello.platform})" if hello.is_simulator else hello.board
    state = [
        "locked" if status.is_locked else "unlocked",
        "UNSAVED" if status.is_unsaved else "saved",
        "flash writes allowed" if status.is_safe_to_write else "flash writes held back",
        *(["test mode on"] if status.is_test_mode else []),
    ]
    return [
        f"Board:         {board}, {hello.interpreter}",
        f"Firmware:      {hello.firmware_version}, protocol {hello.protocol_version}, {hello.tick_kind} tick",
        f"Configuration: {', '.join(state)}",
        f"Link:          {status.damaged_frames} damaged frames, {status.dropped_samples} samples dropped",
    ]


def axes_table(status: "Status") -> Table:
    def image(axis: "AxisStatus") -> str:
        label = f"{axis.image.checksum:08x}" if axis.image.state == "valid" else axis.image.state
        return label + (f" ({axis.image.name})" if axis.image.name != axis.name else "")

    rows = [
        [
            a.name,
            _state(a),
            image(a),
            _utilisation(a),
            f"{a.peak_utilisation:.0%}",
            str(a.overloaded_ticks["any"]),
            str(a.trip_count),
        ]
        for a in status.axes
    ]
    return ["Axis", "State", "Image", "Utilisation", "Peak", "Overloaded ticks", "Trips"], rows


def live_table(status: "Status") -> Table:
    def row(axis: "AxisStatus") -> list[str]:
        sample = axis.sample if axis.is_ticking else None
        if sample is None:
            return [axis.name, _state(axis), *"-----", ""]
        filled = min(_BAR_CELLS, round(sample.utilisation * _BAR_CELLS))
        return [
            axis.name,
            _state(axis),
            f"{sample.speed_rpm:.0f}",
            f"{sample.limit_nm:.4g}",
            _utilisation(axis),
            f"{axis.peak_utilisation:.0%}",
            sample.flags.limited_by or "",
            "█" * filled + "·" * (_BAR_CELLS - filled),
        ]

    return ["Axis", "State", "Motor rpm", "Limit Nm", "Utilisation", "Peak", "Binds", ""], [
        row(a) for a in status.axes
    ]


def live_line(axis: "AxisStatus") -> str:
    if axis.sample is None or not axis.is_ticking:
        return f"{axis.name}: {_state(axis)}"
    return (
        f"{axis.name}: {_state(axis)}, {axis.sample.speed_rpm:.0f} rpm, using {_utilisation(axis)} of "
        f"{axis.sample.limit_nm:.4g} Nm ({axis.sample.flags.limited_by}), peak {axis.peak_utilisation:.0%}"
    )


def trip_line(trip: "Trip") -> str:
    return (
        f"Axis {trip.axis!r}, trip {trip.number}: {', '.join(trip.flags.causes)} against the "
        f"{trip.flags.limited_by} limit, peak {trip.peak_utilisation:.0%}. "
        f"{'Still latched' if trip.is_latched else 'Since reset'}; image {trip.image_checksum:08x}."
    )


def trip_table(trip: "Trip") -> Table:
    place = sum(sample.time_s < 0 for sample in trip.samples)
    shown = [trip.samples[place + tick] for tick in _TICKS_SHOWN if 0 <= place + tick < len(trip.samples)]
    rows = [
        [
            f"{1000 * s.time_s:.6g}",
            f"{s.speed_rpm:.0f}",
            f"{s.accel_rpm_s:.0f}",
            *(f"{torque_nm:.4g}" for torque_nm in (s.torque_nm, s.applied_nm, s.limit_nm)),
            f"{s.utilisation:.0%}",
            " ".join(s.flags.causes),
        ]
        for s in shown
    ]
    return ["ms", "rpm", "rpm/s", "Asked Nm", "Applied Nm", "Limit Nm", "Utilisation", "Overload"], rows


def _axis_json(axis: "AxisStatus") -> dict[str, Any]:
    return {
        "name": axis.name,
        "ready": axis.is_ready,
        "moving": axis.is_moving,
        "ticking": axis.is_ticking,
        "tick_hz": axis.measured_tick_hz,
        "tripped": bool(axis.trip),
        "trip_flags": axis.trip.names,
        "trip_count": axis.trip_count,
        "peak_utilisation": axis.peak_utilisation,
        "overloaded_ticks": {cause.lower(): count for cause, count in axis.overloaded_ticks.items()},
        "sample": _sample_json(axis.sample) if axis.sample else None,
        "selected_image": axis.image.name,
        "images": [
            {"name": i.name, "state": i.state, "checksum": f"{i.checksum:08x}", "unsaved": i.is_unsaved}
            for i in axis.images
        ],
    }


def _sample_json(sample: "Sample") -> dict[str, Any]:
    derived = {"utilisation": sample.utilisation, "limited_by": sample.flags.limited_by}
    return asdict(sample) | derived | {"flags": sample.flags.names}


def _state(axis: "AxisStatus") -> str:
    if axis.image.state != "valid":
        return "NO IMAGE"
    if axis.trip:
        return "TRIPPED"
    if not axis.is_ticking:
        return "NOT CHECKED"
    return "moving" if axis.is_moving else "at rest"


def _utilisation(axis: "AxisStatus") -> str:
    return f"{axis.sample.utilisation:.0%}" if axis.sample and axis.is_ticking else "-"
