"""What `identify` finds."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Figure:
    """A measured figure. The truth lies within `value` ± `uncertainty` about 19 times in 20."""

    value: float
    uncertainty: float
    in_file: float | None = None
    """What the axis file gives or implies."""


@dataclass(frozen=True, eq=False)
class ForceTrace:
    """The smoothed signals. The fitted force is NaN where the axis stood still or the log has a gap."""

    time_s: NDArray[np.float64]
    speed_m_s: NDArray[np.float64]
    measured_n: NDArray[np.float64]
    fitted_n: NDArray[np.float64]


@dataclass(frozen=True, kw_only=True)
class Identification:
    """Every figure is on the belt line, for all belts and motors together."""

    figures: dict[str, Figure]
    """By key: mass_kg, friction_n, viscous_n_s_m, steady_n and, where the log resolves it, resonance_hz."""
    understated: tuple[str, ...]
    """A sentence for each way in which the belt carries more than the axis file says."""
    changes: dict[str, float]
    """The keys of [load] to change, with their new values."""
    unexplained: float
    """The share of the force, as a root mean square, that the fit leaves over."""
    rows: int
    columns: dict[str, str]
    warnings: tuple[str, ...]
    trace: ForceTrace = field(repr=False, compare=False)

    @property
    def mass_kg(self) -> float:
        """All that moves, less a rotor that the axis file gives."""
        return self.figures["mass_kg"].value

    @property
    def friction_n(self) -> float:
        """Dry friction, which opposes the motion."""
        return self.figures["friction_n"].value

    @property
    def viscous_n_s_m(self) -> float:
        return self.figures["viscous_n_s_m"].value

    @property
    def steady_n(self) -> float:
        """The force that holds the load, such as its weight. It is positive where positive speed goes up."""
        return self.figures["steady_n"].value

    @property
    def resonance_hz(self) -> float | None:
        return self.figures["resonance_hz"].value if "resonance_hz" in self.figures else None

    def as_dict(self) -> dict[str, Any]:
        """Everything but the trace, as `identify --json` prints it."""
        figures = self.figures.items()
        return {
            **{key: figure.value for key, figure in figures},
            "resonance_hz": self.resonance_hz,
            "uncertainty": {key: figure.uncertainty for key, figure in figures},
            "in_file": {key: figure.in_file for key, figure in figures},
            **{name: value for name, value in vars(self).items() if name not in ("figures", "trace")},
        }
