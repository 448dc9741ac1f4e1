"""One belt, width and pulley tried on a duty: its margins, and its axis file."""

import math
import os
from dataclasses import dataclass, field, fields
from functools import cached_property
from pathlib import Path
from typing import Any

from beltguard._axis import Axis, LimitKind
from beltguard._axis.pretension import suggested_pretension_n
from beltguard._axis.reader import build_axis
from beltguard._axis.template import GUESSED_RESONANCE, render_axis
from beltguard._errors import InputError
from beltguard._sizing import fit_out
from beltguard._sizing.duty import Demand, Duty, Tables
from beltguard._text.files import PathLike
from beltguard.catalog import Belt, list_belts

_ANY_UNITS = {"speed_rpm": 1, "accel_rpm_s": 1, "torque_nm": 0.001}  # until the axis is known
_AMPLE_PRETENSION_N = 1e6
_GUESSES = {
    "weight_kg_m": "a guess: weigh a piece of the belt",
    "resonance_hz": GUESSED_RESONANCE,
    "motor_inertia_kgm2": "a guess: take the rotor's inertia from the motor's datasheet",
}


@dataclass(frozen=True)
class BeltChoice:
    """A margin is how much more force a limit allows than the duty needs: 0.25 is 25 % more."""

    belt: str
    width_mm: float
    pulley_teeth: int
    driven_teeth: int | None
    pulley_diameter_mm: float
    length_mm: float
    pretension_n: float
    motor_rpm: float
    motor_torque_nm: float  # that the duty takes
    motor_suffices: bool | None  # None: no peak torque was given
    margin: float
    limited_by: LimitKind
    margins: dict[LimitKind, float]
    axis: Axis = field(repr=False, compare=False)
    guessed: tuple[str, ...] = ()  # the keys of its axis file that nobody lists, and that must be measured
    _duty: Duty | None = field(default=None, repr=False, compare=False)

    @cached_property
    def move_time_s(self) -> float | None:
        """The planner's time for the duty's stroke. None for a rotary drive, or too weak a motor."""
        return self._duty.move_time_s(self.axis) if self._duty else None

    def as_dict(self) -> dict[str, Any]:
        """The figures as plain data, fit for JSON."""
        names = [*(each.name for each in fields(self) if each.repr), "move_time_s"]
        return {name: getattr(self, name) for name in names}

    def axis_text(self, folder: PathLike = ".", name: str = "x") -> str:
        """A commented axis file for this choice, to be saved in `folder`."""
        tables = self.axis.file.model_dump(exclude_unset=True)
        belt = self.axis.belt
        if belt.path and belt.path not in (built_in.path for built_in in list_belts()):
            tables["belt"]["type"] = _relative(belt.path, folder)
        heading = (
            f"Chosen by `beltguard size`, with a margin of {math.floor(100 * self.margin)} % on the "
            f"{self.limited_by} limit.\nSet [units] to your firmware's, and the rest to the machine as built."
        )
        return render_axis(tables, heading, name, {key: _GUESSES[key] for key in self.guessed})


class Candidate:
    """A belt, width and pulley, judged at first as rigid. InputError where the model refuses such an axis."""

    def __init__(self, duty: Duty, belt: Belt, width_mm: float, tables: Tables) -> None:
        self._duty = duty
        self._tables: Tables = tables | {"units": _ANY_UNITS}
        self._guessed: list[str] = []
        # Half the tensile force gives the highest limits. Less may give the same ones.
        most_n = next((w.tensile_n / 2 for w in belt.widths if w.width_mm == width_mm), _AMPLE_PRETENSION_N)
        tables["belt"] |= {"type": belt.id, "width_mm": width_mm, "pretension_n": most_n}
        if belt.pulley_ratings and "load" in tables and "weight_kg_m" not in tables["belt"]:
            self._guess("belt", "weight_kg_m", fit_out.guessed_weight_kg_m(belt, width_mm))
        self.rigid = build_axis(self._tables, belt=belt)
        self.demands = duty.demands(self.rigid)
        self.rigid_margin = min(_margins(self.rigid, self.demands, duty.motor_peak_torque_nm).values())

    def choice(self) -> BeltChoice | None:
        """With its best pretension, its motor and its ringing. None if it cannot be guarded as a spring."""
        try:
            axis = self._whole_axis()
        except InputError:
            return None
        demands, peak_nm = self._duty.demands(axis), self._duty.motor_peak_torque_nm
        torque_nm = max(_motor_torque_nm(axis, demand.force_n) for demand in demands)
        margins = _margins(axis, demands, peak_nm)
        limited_by = min(margins, key=margins.__getitem__)
        return BeltChoice(
            belt=axis.belt.id,
            width_mm=axis.width_mm,
            pulley_teeth=self._tables["drive"]["pulley_teeth"],
            driven_teeth=self._tables["drive"].get("driven_teeth"),
            pulley_diameter_mm=axis.geometry.driving.diameter_mm,
            length_mm=axis.length_mm or 0,
            pretension_n=axis.pretension_n or 0,
            motor_rpm=demands[0].motor_rpm,
            motor_torque_nm=torque_nm,
            motor_suffices=torque_nm <= peak_nm if peak_nm else None,
            margin=margins[limited_by],
            limited_by=limited_by,
            margins=margins,
            axis=axis,
            guessed=tuple(self._guessed),
            _duty=self._duty,
        )

    def _whole_axis(self) -> Axis:
        duty, rigid, tables = self._duty, self.rigid, self._tables
        least_n = max(rigid.best_pretension_n(), min(suggested_pretension_n(rigid) or (0,)))
        tables["belt"]["pretension_n"] = min(tables["belt"]["pretension_n"], math.ceil(least_n))
        tables["drive"]["motor"] = duty.driven_by
        if rigid.mechanics and not rigid.ringing_period_s:
            self._guess("load", "resonance_hz", fit_out.guessed_resonance_hz(rigid))
        if duty.driven_by == "servo" and not duty.motor_inertia_kgm2:
            torque_nm = _motor_torque_nm(rigid, self.demands[0].force_n)
            self._guess("drive", "motor_inertia_kgm2", fit_out.guessed_rotor_kgm2(torque_nm))
        sensing = fit_out.sensing_tables(build_axis(tables, belt=rigid.belt))
        return build_axis(tables | sensing, belt=rigid.belt)

    def _guess(self, section: str, key: str, value: float) -> None:
        self._tables[section][key] = value
        self._guessed.append(key)


def _motor_torque_nm(axis: Axis, force_n: float) -> float:
    """The torque that drives the force through the gear's losses."""
    return force_n * axis.nm_per_n / axis.gear_efficiency**2


def _margins(axis: Axis, demands: list[Demand], peak_nm: float | None) -> dict[LimitKind, float]:
    """Judged as the guard will: by the motor's torque, which may be its peak at any speed of the duty."""
    margins: dict[LimitKind, float] = {}
    for demand in demands:
        torque_nm = max(_motor_torque_nm(axis, demand.force_n + demand.ringing_n), peak_nm or 0)
        force_n = torque_nm / axis.nm_per_n
        limits_n: dict[LimitKind, float | None] = {
            "slack": axis.slack_limit_n,
            "tension": axis.tension_limit_n,
            "tooth": axis.tooth_limit_n(demand.motor_rpm),
        }
        for kind, limit_n in limits_n.items():
            margins[kind] = min(margins.get(kind, math.inf), (limit_n or 0) / force_n - 1)
    return margins


def _relative(path: Path, folder: PathLike) -> str:
    try:
        return Path(os.path.relpath(path.resolve(), Path(folder).resolve())).as_posix()
    except ValueError:  # on another drive
        return path.resolve().as_posix()
