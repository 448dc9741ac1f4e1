"""Reading text as people save it, and writing files whole."""

import pytest

from beltguard import InputError
from beltguard._text.files import read_text, write_file

GERMAN = 'name = "Förderband"  # 20 m/s², 90°\nmass_kg = 50\n'
RUSSIAN = 'name = "Конвейер"  # каретка с грузом на горизонтальной направляющей\nmass_kg = 50\n'
JAPANESE = 'name = "搬送軸"  # 水平なレールの上を動くキャリッジとその荷物です\nmass_kg = 50\n'


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *((GERMAN, name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        (RUSSIAN, "cp1251"),
        (JAPANESE, "cp932"),
    ],
)
def test_encodings_and_line_ends(tmp_path, text, encoding):
    (tmp_path / "file").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert read_text(tmp_path / "file", max_bytes=1000) == text


@pytest.mark.parametrize(
    ("content", "cause"), [(b"\x89PNG\r\n\x1a\n\0 and so on", "not a text"), (b"a" * 2000, "limit")]
)
def test_other_files_are_refused(tmp_path, content, cause):
    (tmp_path / "file").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        read_text(tmp_path / "file", max_bytes=1024)


def test_a_failed_write_leaves_the_old_file_and_no_draft(tmp_path, monkeypatch):
    def fail(*_):
        raise OSError(28, "No space left on device")

    write_file(tmp_path / "file", "old")
    monkeypatch.setattr(type(tmp_path), "replace", fail)
    with pytest.raises(InputError, match="No space"):
        write_file(tmp_path / "file", "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
