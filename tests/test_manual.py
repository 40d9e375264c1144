"""Run the manual: each page's commands and code, in order, in a folder of the example files."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from ui.cli.manual import command_reference

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^( *)```(\w+)\n(.*?)^ *```", re.MULTILINE | re.DOTALL)


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def blocks_of(page):
    for indent, language, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        yield language, re.sub(f"(?m)^{indent}", "", text)


RUNNABLE = [p for p in PAGES if any(kind in ("console", "python") for kind, _ in blocks_of(p))]


@pytest.mark.parametrize("page", RUNNABLE, ids=name_of)
def test_a_page_s_commands_and_code_run(page, tmp_path, monkeypatch, invoke, published):
    for folder in (published, ROOT / "docs" / "examples"):
        shutil.copytree(folder, tmp_path, dirs_exist_ok=True)
    shutil.copyfile(ROOT / "tests" / "samples" / "run-v1.still", tmp_path / "run.still")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    names = {"__name__": "manual"}
    for language, text in blocks_of(page):
        if file := re.match(r"# file: (\S+)\n", text):
            (tmp_path / file[1]).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / file[1]).write_text(text[file.end() :], encoding="utf-8")
        elif language == "python":
            exec(compile(text, name_of(page), "exec"), names)
        elif language == "console":
            for line in re.findall(r"(?m)^\$ still-control(.*)", text.replace("\\\n", "")):
                result = invoke(*shlex.split(line, comments=True))
                assert result.exit_code == 0, f"still-control{line}\n{result.output}"


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_a_page_s_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [name_of(page) for page in PAGES[1:] if name_of(page) not in readme] == []


def test_the_command_reference_is_current():
    page = (ROOT / "docs" / "reference" / "commands.md").read_text(encoding="utf-8")
    assert page == command_reference(), "run: python -m ui.cli.manual"
