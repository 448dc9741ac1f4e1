"""A log as people save it gives the same samples as a clean one, or a message."""

import math
import re

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from beltguard._errors import InputError
from beltguard._logs import Log, LogOptions, rows, text

HEADER = "time_s,speed_rpm,torque_nm\n"
DATA = "0.00,990.5,-20.25\n0.01,1000.5,21.5\n0.02,1010.5,22.75\n"
CLEAN = HEADER + DATA
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
BRACKETS = "Time [s],Motor speed (rpm),Torque [N·m],Temp [°C]\n" + DATA.replace("\n", ",21\n")
SCOPE = (
    "Gerät\tScope 7\nDatum\t01.02.2024\n"
    + "".join(f"Parameter {number}\t{number},5\n" for number in range(300))
    + "\nZeit\tDrehzahl\tDrehmoment\n[s]\t[1/min]\t[Nm]\n"
    + DATA.replace(",", "\t").replace(".", ",")
)

FORMS = {
    "clean": CLEAN,
    "no last line end": CLEAN.rstrip(),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "CR CR LF": CLEAN.replace("\n", "\r\r\n"),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": BRACKETS.encode("utf-16"),
    "UTF-16 unmarked": CLEAN.encode("utf-16-be"),
    "code page": BRACKETS.encode("cp1252"),
    "upper case": CLEAN.upper(),
    "stray spaces": CLEAN.replace(",", " , "),
    "empty rows": "\n,,\n" + CLEAN.replace("\n", "\n\n,,\n"),
    "title": "Test run 3, axis x, 50 kg\n\n" + CLEAN,
    "numbers in the preamble": "1,2,3\n" + "Gain,1,2.5\n" * 100 + CLEAN,
    "wrapped headings": '"time\n[s]","speed\n[rpm]","torque\n[Nm]"\n' + DATA,
    "commented header": "# made by savetxt\n# " + CLEAN,
    "rule": HEADER + "-----,-----,-----\n" + DATA,
    "quoted": re.sub(r"[^,\n]+", r'"\g<0>"', CLEAN),
    "quoted decimal commas": re.sub(r"[^;\n]+", r'"\g<0>"', GERMAN).replace(";", ","),
    "semicolons": GERMAN,
    "sep line": "sep=;\n" + GERMAN,
    "trailing separators": GERMAN.replace("\n", ";\n"),
    "trailing separators in rows only": HEADER + DATA.replace("\n", ",\n"),
    "bars": CLEAN.replace(",", "|"),
    "spaces": "time [s]  speed [rpm]  torque [Nm]\n" + DATA.replace(",", "   "),
    "spaces and decimal commas": GERMAN.replace(";", " "),
    "scope": SCOPE,
    "units row": "time,speed,torque\ns,rpm,Nm\n" + DATA,
    "units row repeats the names'": HEADER + "s,-,Nm\n" + DATA,
    "index column": "," + HEADER + "".join(f"{n},{line}\n" for n, line in enumerate(DATA.split())),
    "record's columns": HEADER[:-1]
    + ",utilisation,limit_nm,flags\n"
    + DATA.replace("\n", ",0.3,72,WARN|TOOTH\n"),
    "grouped thousands": GERMAN.replace(";10", ";1.0"),
    "thousands in spaces": GERMAN.replace(";10", ";1\u00a00"),
    "minus sign": CLEAN.replace("-", "−"),
    "ledger minus": CLEAN.replace("-20.25", "(20.25)"),
    "exponents": CLEAN.replace("990.5", "9.905E+02"),
    "zero padding": CLEAN + "\0" * 300_000,
}


@pytest.mark.parametrize("content", FORMS.values(), ids=FORMS)
def test_every_form_gives_the_same_samples(read, content):
    log = read(content)
    assert log.time_s == [0, 0.01, 0.02]
    assert log.speed_rpm == [990.5, 1000.5, 1010.5]
    assert log.torque_nm == [-20.25, 21.5, 22.75]
    assert log.said == ""


@pytest.mark.parametrize(
    "stamps",
    [
        ("23:59:59.5", "00:00:00.0", "00:00:00.5"),
        ("11:59:59,5 AM", "12:00:00 PM", "12:00:00,5 PM"),
        ("2024-02-29T23:59:59.5Z", "2024-03-01T00:00:00Z", "2024-03-01T00:00:00.5Z"),
        ("2024-03-31 01:59:59.5+01:00", "2024-03-31 03:00:00+02:00", "2024-03-31 03:00:00.5+02:00"),
        ("01.02.2024 23:59:59,5", "02.02.2024 00:00:00,0", "02.02.2024 00:00:00,5"),
        ("1 Feb 2024 10:00:00", "1 Feb 2024 10:00:00.5", "1 Feb 2024 10:00:01"),
        ("04:59.5", "05:00.0", "05:00.5"),
        ("10:00:00:750", "10:00:01:250", "10:00:01:750"),
        ("0 days 23:59:59.5", "1 days 00:00:00", "1 days 00:00:00.5"),
    ],
)
def test_timestamps_count_from_the_first_row(read, stamps):
    log = read("Logged;speed_rpm;torque_nm\n" + "".join(f"{stamp};1;2\n" for stamp in stamps))
    assert log.time_s == pytest.approx([0, 0.5, 1])
    assert log.said == ""


@pytest.mark.parametrize(("cell", "point", "comma"), [("1,250", 1250, 1.25), ("1.250", 1.25, 1250)])
def test_an_ambiguous_number_needs_an_option(read, cell, point, comma):
    content = f"time_ms;speed_rpm;torque_nm\n0;999;1\n1;{cell};1\n"
    with pytest.raises(InputError, match=rf"line 3: {cell} in speed_rpm .* --decimal point"):
        read(content)
    assert read(content, decimal="point").speed_rpm == [999, point]
    assert read(content, decimal="comma").speed_rpm == [999, comma]


def test_a_point_among_decimal_commas_is_no_silent_decimal(read):
    content = "time_s;speed_rpm;torque_nm\n" + "0,5;999;1\n" * 3000 + "1,5;1.000;1\n"
    with pytest.raises(InputError, match=r"line 3002: 1\.000"):
        read(content)


def test_thousands_that_split_a_row_are_refused(read):
    with pytest.raises(InputError, match=r"line 5: .*1,020\.5 may be one number or two"):
        read(CLEAN + "0.03,1,020.5,3\n")


def test_rows_longer_than_the_header_are_read_with_a_warning(read):
    log = read(HEADER + DATA.replace("\n", ",7.5,0\n"))
    assert log.torque_nm == [-20.25, 21.5, 22.75]
    assert "names 3 columns, but the rows have 5" in log.said


def test_skipped_rows_are_counted_by_reason(read):
    log = read(HEADER + "0,NaN,1\n" + DATA + "0.03,,1\n0.04,5\n0.05,5,#DIV/0!\n0.06,5,inf\nEnd of log\n")
    assert log.lines == [3, 4, 5]
    assert log.skipped.reasons == {
        "with no value in speed_rpm": 2,
        "with cells missing or out of place": 1,
        "with no finite number in torque_nm": 2,
        "of text": 1,
    }
    assert "skipped 6 of 9 rows" in log.said
    assert "first at line 8: '#DIV/0!'" in log.said


def test_a_last_row_that_was_cut_short_is_skipped(read):
    log = read(BRACKETS + "0.03,1020.5,2")
    assert (log.rows, log.skipped.count) == (3, 1)


def test_a_gap_between_spaces_does_not_shift_the_columns(read):
    log = read("time_s speed_rpm torque_nm volts\n0 1 2 48\n1 2 48\n2 1 2 48\n")
    assert (log.torque_nm, log.skipped.count) == ([2, 2], 1)


def test_an_open_quote_swallows_no_rows(read):
    log = read(HEADER[:-1] + ",note\n" + '0,1,2,"oops\n' + "1,1,3,a\n" * 20)
    assert log.torque_nm == [2] + [3] * 20


def test_a_few_bad_rows_leave_the_rest_to_numpy(read, monkeypatch):
    singly = []
    read_line = rows.RowReader._read_line
    monkeypatch.setattr(rows.RowReader, "_read_line", lambda *given: singly.append(1) or read_line(*given))
    log = read(HEADER + "".join(f"{n},1.5,{'oops' if n % 5000 == 7 else 2}\n" for n in range(20_000)))
    assert log.skipped.count == 4
    assert len(singly) <= 16


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no rows of numbers"),
        (HEADER, "no rows of numbers"),
        (HEADER + "0,nan,1\n1,nan,1\n", r"(?s)no usable row.*2 with no value in speed_rpm"),
        (HEADER + "5,1,1\n5,1,1\n", "never advances"),
        (CLEAN.replace(".", ","), "both delimiter and decimal mark"),
        (CLEAN + "time_s,torque_nm,speed_rpm\n" + DATA, "line 5: a second header"),
        ("words\n" * 3000 + CLEAN, "in its first 2000 lines"),
        ("1," * text.MAX_LINE_CHARS, "line of over"),
        (b"PK\x03\x04" + bytes(100), "workbook"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(1, 200)), "not a text file"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_file_that_cannot_be_trusted_is_refused(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_a_missing_file_and_a_folder_are_refused(slide, tmp_path):
    with pytest.raises(InputError, match="cannot read"):
        Log(tmp_path / "absent.csv", slide, LogOptions())
    with pytest.raises(InputError, match="not a regular file"):
        Log(tmp_path, slide, LogOptions())


PIECES = [
    *',,,;\t \n\n\n".-:e(',
    "0",
    "1",
    "250",
    "1.5",
    "nan",
    "1e999",
    "1e300",
    "x",
    "10:00:00",
    HEADER,
    DATA,
]


@settings(max_examples=300, suppress_health_check=list(HealthCheck))
@given(st.booleans(), st.lists(st.sampled_from(PIECES), max_size=40))
@pytest.mark.filterwarnings("error")
def test_any_text_gives_finite_samples_or_a_message(read, headed, pieces):
    try:
        log = read(HEADER * headed + "".join(pieces))
    except InputError:
        return
    assert all(map(math.isfinite, log.time_s + log.speed_rpm + log.torque_nm + log.accel_rpm_s))
