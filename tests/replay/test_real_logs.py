"""Six logs from real drives, against a calculation that shares no code with the product."""

import csv
import math
import shlex

import numpy as np
import pytest

RPM_PER_RAD_S = 30 / math.pi
PULLEY_M = 24 * 0.010  # of belt a turn
MASS_KG = 50 + 6 * 0.186
FRICTION_N = 0.02 * MASS_KG * 9.81
TOP_RPM = 2500
# AT10's tooth force in N/cm against rpm, from its sheet.
RATINGS = (
    [*range(0, 100, 20), *range(100, 2000, 100), *range(2000, 2700, 200)],
    [
        *(73.5, 72.4, 71.4, 70.5, 69.6, 68.7, 65.0, 62.1, 59.5, 57.4, 55.5, 53.7, 52.2, 50.8),
        *(49.5, 48.3, 47.2, 46.2, 45.2, 44.3, 43.4, 42.6, 41.8, 41.0, 40.3, 39.0, 37.8, 36.6),
    ],
)

# File: its options; then column and factor for s, rpm, Nm and rpm/s; rows, skipped rows; warnings.
LOGS = {
    "tmotor_torque_step": (
        "--time pi_time:s --speed velocity:rad/s --torque torque:Nm --accel acceleration:rad/s2",
        [(0, 1), (2, RPM_PER_RAD_S), (5, 1), (3, RPM_PER_RAD_S)],
        (547, 0),
        ["sign of acceleration contradicts"],
    ),
    "tmotor_reverse_ragged": (
        "--time pi_time:s --speed velocity:rad/s --torque current:A --torque-constant 1.314 --accel none",
        [(0, 1), (2, RPM_PER_RAD_S), (4, 1.314), None],
        (500, 0),
        ["names 5 columns, but the rows have 8"],
    ),
    "odrive_winch_lift": (
        "--time time:s --speed 'ODrive 1 Velocity:turns/s' --torque 11:A --torque-constant 0.0551",
        [(0, 1), (6, 60), (10, 0.0551), None],
        (564, 3),
        ["skipped 3 of 567", "too slow"],
    ),
    "maxon_valve_semicolon": (
        "--time motor_time --torque motor_current --torque-constant 0.02",
        [(14, 1e-3), (13, 1), (11, 0.02e-3), None],
        (135, 0),
        ["too slow", "derived from the speed"],
    ),
    "cnc_mill_experiment_05": (
        "--dt 0.1 --speed X1_ActualVelocity:mm/s --accel X1_ActualAcceleration:mm/s2"
        " --torque X1_CurrentFeedback:A --torque-constant 1",
        [(0, 0.1), (2, 0.06 / PULLEY_M), (7, 1), (3, 0.06 / PULLEY_M)],
        (462, 0),
        ["too slow"],
    ),
    "vesc_float_control": (
        "--speed ERPM --pole-pairs 15 --torque I-Motor:A --torque-constant 1.5",
        [(0, 1), (8, 1 / 15), (5, 1.5), None],
        (285, 0),
        ["too slow"],
    ),
}


def signals(path, columns):
    with path.open(encoding="utf-8") as file:
        rows = list(csv.reader(file, delimiter=";" if "semicolon" in path.name else ","))[1:]
    table = [[float(row[index]) * factor for index, factor in filter(None, columns)] for row in rows]
    table = [row for row in table if not any(map(math.isnan, row))]
    for at, row in enumerate(table):
        if len(row) == 3:
            older = [other for other in table[:at] if row[0] - other[0] > 0.00799]
            row.append((row[1] - older[-1][1]) / (row[0] - older[-1][0]) if older else 0)
    return np.array(table).T


def utilisation(speed_rpm, torque_nm, accel_rpm_s):
    tooth_n = np.interp(np.minimum(abs(speed_rpm), TOP_RPM), *RATINGS) * 12 * 3.2
    by_torque_n = abs(torque_nm) * 2 * math.pi / PULLEY_M
    by_accel_n = MASS_KG * abs(accel_rpm_s) / 60 * PULLEY_M + FRICTION_N
    too_fast = np.where(abs(speed_rpm) > TOP_RPM, abs(speed_rpm) / TOP_RPM, 0)
    return np.maximum(np.maximum(by_torque_n, by_accel_n) / np.minimum(tooth_n, 2500), too_fast)


@pytest.mark.parametrize("name", LOGS)
def test_the_peak_agrees_with_a_calculation(cli, shared, slide_file, name):
    options, columns, rows, warnings = LOGS[name]
    path = shared / "logs" / f"{name}.csv"
    time_s, *motion = signals(path, columns)
    expected = utilisation(*motion)

    result = cli("replay", slide_file, path, "--json", *shlex.split(options))
    found = result.json
    assert (found["rows"], found["rows_skipped"]) == rows
    assert found["peak_utilisation"] == pytest.approx(expected.max(), rel=2e-3)
    assert found["peak_time_s"] == pytest.approx(time_s[expected.argmax()])
    assert sum(overload["rows"] for overload in found["overloads"]) == np.count_nonzero(expected > 1)
    assert result.status == (expected.max() > 1)
    assert all(part in warning for part, warning in zip(warnings, found["warnings"], strict=True))


@pytest.mark.parametrize("name", LOGS)
def test_none_is_guessed_at(cli, shared, slide_file, name):
    result = cli("replay", slide_file, shared / "logs" / f"{name}.csv")
    assert result.status == 2
    assert "Its columns: 1 " in result.err
