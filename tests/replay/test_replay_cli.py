"""The replay command and its plot."""

import sys

import numpy as np
import pytest

from beltguard._errors import InputError
from beltguard._plots import plot_load

HEADER = "time_s,speed_rpm,torque_nm\n"
GENTLE = HEADER + "0,1000,10\n0.001,1000,36.3\n"
HARD = HEADER + "".join(f"{n / 1000},1000,{80 if n >= 10 else 10}\n" for n in range(40))


def test_within_limits_is_status_0(cli, slide_file, write_log):
    result = cli("replay", slide_file, write_log(GENTLE))
    assert (result.status, result.err) == (0, "")
    assert "within limits\nPeak     50.0 % of the limit, at 0.001 s" in result.out


def test_an_overload_is_status_1_with_time_and_cause(cli, slide_file, write_log):
    result = cli("replay", slide_file, write_log(HARD))
    assert result.status == 1
    assert "at 0.029 s (torque)" in result.out
    assert result.out.splitlines()[-1].split() == ["0.010", "0.030", "torque", "110.2", "tooth", "12"]


def test_json_and_warnings_keep_to_their_streams(cli, slide_file, write_log):
    result = cli("replay", slide_file, write_log(HARD + "0.04,NaN,1\n"), "--json")
    found = result.json
    assert (result.status, found["rows"], found["rows_skipped"], found["tripped"]) == (1, 40, 1, True)
    assert found["peak_utilisation"] == pytest.approx(80 / 72.61, rel=1e-3)
    assert [(overload["time_s"], overload["cause"]) for overload in found["overloads"]] == [(0.01, "torque")]
    assert result.err.startswith("warning: skipped 1 of 41 rows")


def test_a_long_table_is_cut_and_says_so(cli, slide_file, write_log):
    log = write_log(HEADER + "".join(f"{n / 1000},0,{n % 2 * 100}\n" for n in range(200)))
    assert cli("replay", slide_file, log).out.endswith("and 50 more: --json lists 100.\n")


def test_nothing_usable_is_status_2_and_leaves_the_old_plot(cli, slide_file, write_log, tmp_path):
    plot = tmp_path / "old.png"
    plot.write_bytes(b"\x89PNG")
    result = cli("replay", slide_file, write_log(HEADER + "0,nan,nan\n"), "--plot", plot)
    assert (result.status, result.out, plot.read_bytes()) == (2, "", b"\x89PNG")


def test_a_terminal_gets_a_progress_bar(cli, slide_file, write_log, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    assert "100%" in cli("replay", slide_file, write_log(GENTLE)).err


@pytest.mark.parametrize(("name", "start"), [("x.png", b"\x89PNG"), ("x.SVG", b"<?xml"), ("x.pdf", b"%PDF")])
def test_the_plot_takes_its_format_from_its_name(cli, slide_file, write_log, tmp_path, name, start):
    assert cli("replay", slide_file, write_log(HARD), "--plot", tmp_path / name).status == 1
    assert (tmp_path / name).read_bytes().startswith(start)


def test_a_title_is_text_and_an_unknown_format_is_refused(tmp_path):
    values = np.arange(3.0)
    series = dict.fromkeys(("time_s", "speed_rpm", "load_nm", "limit_nm", "applied_nm"), values)
    plot_load(tmp_path / "x.svg", title=r"$\frac{$ <b>", overloaded=values > 1, **series)
    assert r"$\frac{$ &lt;b&gt;" in (tmp_path / "x.svg").read_text(encoding="utf-8")
    with pytest.raises(InputError, match=r"\.png, \.svg or \.pdf"):
        plot_load(tmp_path / "x.bmp", title="", overloaded=values > 1, **series)
    assert [path.name for path in tmp_path.iterdir()] == ["x.svg"]
