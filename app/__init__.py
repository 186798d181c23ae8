"""Weld toe magnification factors Mk and fatigue lives for the weld you really have.

The names in `__all__` are the public API. Each is imported on first use, which keeps `--help`
and the start of a worker process quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .atlas import atlas_mk, from_atlas
    from .calibrating import IncompleteSweepError, calibrate
    from .calibration.handbook import bs7910_mk
    from .calibration.splines import OutOfRangeError
    from .calibration.surface import Calibration
    from .calibration.y_table import YTable
    from .errors import ComputationError, InputError
    from .fe.face_stress import CrackPlaneStress
    from .life.integrator import Life, predict_life
    from .life.laws import Paris
    from .life.loading import ConstantAmplitude
    from .meshes.joints import Butt, Cruciform, Plate, Stub, TJoint
    from .meshes.profile import Profile
    from .results import Results
    from .running import run
    from .surface_file import load_calibration, save_calibration

__version__ = "0.1.0"

__all__ = [
    "Butt",
    "Calibration",
    "ComputationError",
    "ConstantAmplitude",
    "CrackPlaneStress",
    "Cruciform",
    "IncompleteSweepError",
    "InputError",
    "Life",
    "OutOfRangeError",
    "Paris",
    "Plate",
    "Profile",
    "Results",
    "Stub",
    "TJoint",
    "YTable",
    "atlas_mk",
    "bs7910_mk",
    "calibrate",
    "from_atlas",
    "load_calibration",
    "predict_life",
    "run",
    "save_calibration",
]

_HOMES = (
    "errors",
    "meshes.joints",
    "meshes.profile",
    "fe.face_stress",
    "calibration.splines",
    "calibration.surface",
    "calibration.y_table",
    "calibration.handbook",
    "life.integrator",
    "results",
    "surface_file",
    "atlas",
    "calibrating",
    "running",
)


def __getattr__(name: str) -> Any:
    if name in __all__:
        for home in _HOMES:
            if hasattr(module := import_module(f".{home}", __name__), name):
                return getattr(module, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
