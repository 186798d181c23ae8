"""Condensed cores, kept by each worker and shared among the workers of one machine."""

import contextlib
import pickle
from collections.abc import Sequence
from dataclasses import astuple
from pathlib import Path

from ...fe.cores import CondensedCore, FaceLoad, condense_core
from ...meshes.core import CoreLayout

_MOST_KEPT = 128  # of about 1.5 MB each, with the left side that is joined to it
_kept: dict[tuple[CoreLayout, float, FaceLoad | None], CondensedCore] = {}


def cores_for(
    layout: CoreLayout, depths: Sequence[float], faces: FaceLoad | None, shared: Path | None
) -> list[CondensedCore]:
    """`shared` is a private scratch folder, through which workers divide the cores between them.

    No worker waits for another: a core that is claimed but not yet written is simply made again.
    """
    cores = {depth: _kept.pop((layout, depth, faces), None) for depth in depths}
    if shared is not None and faces is None:  # loaded faces may differ for every joint
        files = {depth: shared / "_".join(map(repr, (*astuple(layout), depth))) for depth in depths}
        for depth in depths:
            if cores[depth] is None and _claim(files[depth]):
                cores[depth] = condense_core(layout, depth, None)
                _offer(files[depth], cores[depth])
        cores = {depth: core or _fetch(files[depth]) for depth, core in cores.items()}
    ready = {depth: core or condense_core(layout, depth, faces) for depth, core in cores.items()}
    _kept.update({(layout, depth, faces): core for depth, core in ready.items()})
    for key in list(_kept)[:-_MOST_KEPT]:
        del _kept[key]
    return [ready[depth] for depth in depths]


def _claim(file: Path) -> bool:
    try:
        file.touch(exist_ok=False)
    except OSError:
        return False
    return True


def _offer(file: Path, core: CondensedCore | None) -> None:
    with contextlib.suppress(OSError):  # sharing only saves time
        file.write_bytes(pickle.dumps(core))


def _fetch(file: Path) -> CondensedCore | None:
    try:
        core: CondensedCore = pickle.loads(file.read_bytes())
    except (OSError, EOFError, pickle.UnpicklingError):  # not yet written in full
        return None
    return core
