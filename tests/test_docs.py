import re
from pathlib import Path

import pytest
from cases import write

from weldsif.study.case.file import load_case

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), flags=re.DOTALL)


def test_api_page_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    exec("\n".join(blocks(ROOT / "docs/api.md", "python")), names)
    assert names["life"].cycles > 0


def test_readmes_case_is_sound(tmp_path):
    (text,) = blocks(ROOT / "README.md", "toml")
    assert len(load_case(write(tmp_path, text)).sweep.jobs) == 3


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
