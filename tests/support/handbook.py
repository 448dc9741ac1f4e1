"""A rubber belt's limits straight from the tables in its belt file, with none of the product's code."""

import math

import numpy as np
import tomllib

_NM_PER_LBF_IN = 0.1129848290276167
_NM = {"torque_lbf_in": _NM_PER_LBF_IN, "torque_ozf_in": _NM_PER_LBF_IN / 16}


class Handbook:
    def __init__(self, path):
        file = tomllib.loads(path.read_text(encoding="utf-8"))
        self.pitch_mm, self.sheet = file["pitch_mm"], file["pulley_sheet"]
        self.teeth = [int(name[1:]) for name in self.sheet["ratings"][0][1:]]
        self.multipliers = dict(self.sheet["widths"][1:])
        if file["id"] == "sdp-si/MXL":
            self.multipliers[4.7625] = 1.67

    def forces_n(self, teeth):
        """The rows' speeds, and the pull at each for the width whose multiplier is 1."""
        beside = max(z for z in self.teeth if z <= teeth), min(z for z in self.teeth if z >= teeth)
        rpms, forces_n = [], []
        for rpm, *torques in self.sheet["ratings"][1:]:
            cells = {z: torques[self.teeth.index(z)] for z in beside}
            if "-" in cells.values():
                break
            lesser = min(torque / (z * self.pitch_mm / 2000 / math.pi) for z, torque in cells.items())
            rpms.append(rpm)
            forces_n.append(lesser * _NM[self.sheet["unit"]])
        return rpms, np.minimum.accumulate(forces_n)

    def factor(self, width_mm, length_mm, teeth_in_mesh, is_rotary):
        width = self.multipliers[max(listed for listed in self.multipliers if listed <= width_mm)]
        bands = self.sheet.get("length_factors", [None, [0, 0, 1]])[1:]
        length = max(factor for start_mm, _, factor in bands if start_mm <= length_mm)
        mesh = {3: 0.4, 4: 0.6, 5: 0.8, 6: 1}[min(teeth_in_mesh, 6)]
        return width * (length if is_rotary else min(length, 1)) * mesh

    def working_tension_n(self, width_mm):
        """It is printed in two units, and the lower figure holds."""
        in_lbf = self.sheet["working_tension_lbf_per_in"] * 4.4482216152605
        return min(self.sheet["working_tension_n_per_in"], in_lbf) * width_mm / 25.4
