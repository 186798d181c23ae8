"""pip must not be asked for a library where it has no wheel."""

import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

PROJECT = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))
REQUIRED = [Requirement(text) for text in PROJECT["project"]["dependencies"]]


@pytest.mark.parametrize(
    ("system", "machine", "version", "python", "left_out"),
    [
        ("linux", "x86_64", "#1 SMP", "3.11", set()),
        ("linux", "x86_64", "#1 SMP", "3.15", {"cvxopt", "pymetis"}),
        ("linux", "aarch64", "#1 SMP", "3.12", {"gmsh", "pymetis"}),
        ("win32", "AMD64", "10.0.22631", "3.14", {"pymetis"}),
        ("win32", "ARM64", "10.0.26100", "3.13", {"cvxopt", "gmsh", "pymetis"}),
        ("darwin", "arm64", "Darwin Kernel Version 24.1.0: Thu", "3.13", set()),
        ("darwin", "arm64", "Darwin Kernel Version 23.6.0: Mon", "3.13", {"cvxopt"}),
        ("darwin", "x86_64", "Darwin Kernel Version 21.6.0: Wed", "3.11", {"cvxopt"}),
    ],
)
def test_library_is_left_out_where_it_has_no_wheel(system, machine, version, python, left_out):
    platform = {
        "sys_platform": system,
        "platform_machine": machine,
        "platform_version": version,
        "python_version": python,
    }
    asked = {each.name for each in REQUIRED if not each.marker or each.marker.evaluate(platform)}
    assert {each.name for each in REQUIRED} - asked == left_out


def test_every_dependency_has_a_floor():
    assert all(str(each.specifier).startswith(">=") for each in REQUIRED)
