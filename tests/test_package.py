import ast
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import weldsif

ROOT = Path(__file__).parents[1]
MAY_IMPORT = {
    "meshes": set(),
    "fe": {"meshes"},
    "calibration": {"fe", "meshes"},
    "life": {"calibration"},
}


@pytest.mark.parametrize("name", weldsif.__all__)
def test_public_name_resolves_and_is_documented(name):
    assert getattr(weldsif, name).__name__ == name
    assert name in (ROOT / "docs/api.md").read_text("utf-8")


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_imports_run_one_way(folder):
    imported = set()
    for path in (ROOT / folder).rglob("*.py"):
        outward = len(path.relative_to(ROOT).parts)
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level == outward:
                names = [node.module] if node.module else [alias.name for alias in node.names]
                imported |= {name.split(".")[0] for name in names}
    assert imported <= MAY_IMPORT[folder]


def test_life_loads_neither_the_mesher_nor_the_solver():
    code = "import sys, weldsif.life.studies; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-P", "-c", code], text=True).split()
    assert not {"gmsh", "skfem", "weldsif.fe", "weldsif.meshes"} & set(loaded)


def test_every_package_is_shipped():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["setuptools"][
        "packages"
    ]
    for folder in ("app", "examples", *MAY_IMPORT):
        for marker in (ROOT / folder).rglob("__init__.py"):
            parts = marker.parent.relative_to(ROOT).parts
            assert ".".join(["weldsif", *parts[folder == "app" :]]) in listed
