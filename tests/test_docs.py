"""Runs the manual's examples, page by page, in a scratch folder that holds a copy of examples/.

A `python` block runs on CPython, in one namespace a page. In an `sh` block, each `beltguard` line must
exit with 0, or with N where it ends in `# exit status N`. A block with `title="x"` is written to that file.
"""

import json
import re
import shlex
import shutil
from pathlib import Path

import pytest

import beltguard

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r'^```(\w+)(?: title="([^"]+)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)
LINK = re.compile(r"\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run(page, cli, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    namespace = {}
    for language, title, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        if title:
            Path(title).write_text(text, encoding="utf-8")
        if language == "python":
            code = compile(text, page.name, "exec")
            if not title:  # a file for the board is only compiled here
                exec(code, namespace)
        elif language == "json":
            json.loads(text)
        elif language == "sh":
            for line in text.replace("\\\n", "").splitlines():
                if line.startswith("beltguard "):
                    expected = re.search(r"# exit status (\d)", line)
                    result = cli(*shlex.split(line, comments=True)[1:])
                    assert result.status == (int(expected[1]) if expected else 0), f"{line}\n{result.err}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in LINK.findall(page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w\- ]", "", h.lower()).replace(" ", "-") for h in headings], anchor


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []


def test_every_public_name_can_be_imported():
    assert [name for name in beltguard.__all__ if getattr(beltguard, name, None) is None] == []
