"""The measured figures beside the axis file's: what it understates, and the keys that would set it right."""

import math
from collections.abc import Iterator

import numpy as np

from beltguard._axis import Axis
from beltguard._axis.schema import LoadSection
from beltguard._identify.fit import Fit
from beltguard._identify.result import Figure
from beltguard.formulas import GRAVITY_M_S2

_SURE_RINGING = 0.1


def figures_in_file(axis: Axis) -> dict[str, float | None]:
    mechanics, period_s = axis.mechanics, axis.ringing_period_s
    return {
        "mass_kg": mechanics.mass_kg if mechanics else None,
        "friction_n": mechanics.drag_n if mechanics else None,
        "viscous_n_s_m": None,
        "steady_n": mechanics.weight_n if mechanics else None,
        "resonance_hz": 1 / period_s if period_s else None,
    }


def understatements(axis: Axis, figures: dict[str, Figure], fit: Fit) -> Iterator[str]:
    mechanics, mass, friction, steady = (
        axis.mechanics,
        *(figures[key] for key in ("mass_kg", "friction_n", "steady_n")),
    )
    if mechanics is None:
        yield f"The axis moves {mass.value:.4g} kg, but the file has no [load]."
        return
    found = []
    if mass.value - mass.uncertainty > mechanics.mass_kg:
        found.append(
            f"The axis moves {mass.value:.4g} kg, but the file allows for {mechanics.mass_kg:.4g} kg."
        )
    doubt_n = math.hypot(friction.uncertainty, steady.uncertainty)
    for way, name, allowed_n in (
        (1, "forwards", mechanics.static_up_n),
        (-1, "backwards", mechanics.static_down_n),
    ):
        # A way in which the weight helps is no harder for a lighter load, which the file always allows.
        if (needed_n := friction.value + way * steady.value) - doubt_n > max(allowed_n, 0):
            found.append(
                f"Moving {name} takes {needed_n:.0f} N, but the file allows for {max(allowed_n, 0):.0f} N."
            )
    # The file has no key for viscous friction, so that counts where no margin of the others covers it.
    accel, speed = fit.accel_m_s2[fit.is_used], fit.trace.speed_m_s[fit.is_used]
    rigid_n = mass.value * accel + np.sign(speed) * friction.value + figures["viscous_n_s_m"].value * speed
    peak_n = np.abs(rigid_n + steady.value).max()
    expected_n = (np.abs(mechanics.mass_kg * accel + mechanics.weight_n) + mechanics.drag_n).max()
    if not found and peak_n - doubt_n - mass.uncertainty * np.abs(accel).max() > expected_n:
        found.append(
            f"With viscous friction, this move takes {peak_n:.0f} N, but the file expects {expected_n:.0f} N."
        )
    yield from found


def changed_keys(axis: Axis, figures: dict[str, Figure], fit: Fit) -> dict[str, float]:
    """The keys of [load] that differ from what was measured by more than its uncertainty."""
    load = axis.file.load or LoadSection()
    mass, friction, viscous, steady = (
        figures[k] for k in ("mass_kg", "friction_n", "viscous_n_s_m", "steady_n")
    )
    more_kg = mass.value - (mass.in_file or 0)
    more_kg = more_kg if abs(more_kg) > mass.uncertainty else 0
    weight_n = (steady.in_file or 0) + more_kg * GRAVITY_M_S2 * math.sin(math.radians(load.incline_deg))
    # The process force opposes either way, so it stands for all that is neither weight nor dry friction.
    process_n = abs(steady.value - weight_n) if abs(steady.value - weight_n) > steady.uncertainty else 0
    process_n += viscous.value * np.abs(fit.trace.speed_m_s[fit.is_used]).max()
    drag_n = friction.value + process_n

    changes = {}
    if driven := axis.geometry.driven:
        radius_m = driven.diameter_mm / 2000
        if more_kg:
            changes["inertia_kgm2"] = (load.inertia_kgm2 or 0) + more_kg * radius_m**2
        if abs(drag_n - load.torque_nm / radius_m) > friction.uncertainty:
            changes["torque_nm"] = drag_n * radius_m
    else:
        guided_kg = (mass.in_file or 0) + more_kg - load.counterweight_kg
        if axis.layout == "corexy":  # one motor moves half of all that goes along Y
            gantry_kg = (load.gantry_kg or 0) + 2 * more_kg
            guided_kg = (load.mass_kg or 0) + gantry_kg / 2
            changes |= {"gantry_kg": gantry_kg} if more_kg else {}
        elif more_kg:
            changes["mass_kg"] = (load.mass_kg or 0) + more_kg
        if (
            abs(drag_n - load.friction * guided_kg * GRAVITY_M_S2 - load.process_force_n)
            > friction.uncertainty
        ):
            share = min(friction.value / max(guided_kg * GRAVITY_M_S2, 1e-9), 1)
            changes |= {"friction": share, "process_force_n": drag_n - share * guided_kg * GRAVITY_M_S2}
    changes = {key: _rounded_up(value) for key, value in changes.items()}
    ringing = figures.get("resonance_hz")
    if ringing and ringing.uncertainty < _SURE_RINGING * ringing.value:
        # The key is the lowest frequency of the stroke, and the log may be from a stiffer part.
        is_off = ringing.value + ringing.uncertainty < (ringing.in_file or math.inf)
        changes |= {"resonance_hz": float(f"{ringing.value:.3g}")} if is_off else {}
    return {key: value for key, value in changes.items() if value != getattr(load, key)}


def _rounded_up(value: float) -> float:
    """To three digits."""
    if value < 1e-9:
        return 0.0
    step = 10.0 ** (math.floor(math.log10(value)) - 2)
    return float(f"{math.ceil(value / step) * step:.3g}")
