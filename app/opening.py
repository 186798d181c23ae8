"""A source of Y that a user names: a run's folder, a surface, an mk.csv or a table of their own."""

from collections.abc import Callable
from pathlib import Path

from .calibration.surface import Calibration
from .errors import InputError
from .reading.geometry_factors import calibration_from_rows, is_calibration
from .reading.table import Table, read_table
from .surface_file import SURFACE_NAME, load_calibration


def saved_file(path: Path) -> Path:
    return path / SURFACE_NAME if path.is_dir() else path


def open_saved(
    path: Path, notes: list[str], read: Callable[[Path], Table] = read_table
) -> Calibration | Table:
    """A table that is not one of our calibrations is left for the caller."""
    if path.is_dir() and not saved_file(path).exists():
        raise InputError(f"{path} has no {SURFACE_NAME}: name a run that solved its joint")
    if saved_file(path).suffix.lower() == ".json":
        return load_calibration(saved_file(path))
    table = read(path)
    notes += table.notes
    return calibration_from_rows(table) if is_calibration(table) else table
