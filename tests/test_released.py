"""A program written against any release keeps working. Each is recorded in `released/`."""

import json
from pathlib import Path

import pytest
from interface import interface

RELEASES = sorted((Path(__file__).parent / "released").glob("*.json"))


@pytest.fixture(scope="module")
def today():
    return interface()


@pytest.fixture(params=RELEASES, ids=lambda path: path.stem)
def released(request):
    return json.loads(request.param.read_text("utf-8"))


@pytest.mark.parametrize("part", ["attributes", "commands", "case"])
def test_no_name_flag_or_key_is_dropped(part, released, today):
    dropped = {k: set(names) - set(today[part].get(k, ())) for k, names in released[part].items()}
    assert {owner: names for owner, names in dropped.items() if names} == {}


def test_every_released_call_still_works(released, today):
    for name, before in released["calls"].items():
        now = today["calls"][name]
        places = [[p[0] for p in each if p[1].startswith("POSITIONAL")] for each in (before, now)]
        assert places[1][: len(places[0])] == places[0], name
        assert [each for each in before if each not in now] == [], name
        added = [each for each in now if each not in before]
        assert all(default or kind.startswith("VAR") for _, kind, default in added), name
