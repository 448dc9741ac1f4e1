import pytest

from beltguard.catalog import load_belt

HEAD = 'vendor = "Norvane"\nproduct = "AT5"\npitch_mm = 5\nendless = false\n'


@pytest.fixture
def write_belt(tmp_path):
    """Writes a belt file with one sheet. The tables are lists of rows, the heading first."""

    def write(ratings=None, widths=None, tail="", head=HEAD):
        ratings = ratings or [["rpm", "force_n_cm"], [0, 36], [5000, 16]]
        widths = widths or [["width_mm", "tensile_n"], [10, 640]]
        path = tmp_path / "mine.toml"
        path.write_text(f"{head}[[sheet]]\nratings = {ratings}\nwidths = {widths}\n{tail}", encoding="utf-8")
        return path

    return write


@pytest.fixture
def own_belt(write_belt):
    return lambda *tables, **parts: load_belt(write_belt(*tables, **parts))


@pytest.fixture
def sheet(tmp_path):
    def write(content, name="sheet.txt"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return write
