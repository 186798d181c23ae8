"""What every table of a case file shares: strict keys, and one plain message for a fault."""

import difflib
from collections.abc import Collection
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from ...errors import InputError
from ...readers.table import Table, read_table

LengthUnit = Literal["mm", "cm", "m", "um", "in"]


def nearest(word: object, known: Collection[str]) -> str:
    """The cure for a word that is not among `known`."""
    by_lower = {name.lower(): name for name in known}
    close = difflib.get_close_matches(str(word).lower(), by_lower, n=1, cutoff=0.6)
    choices = f"The choices are {', '.join(known)}"
    return f"Did you mean {by_lower[close[0]]!r}? {choices}" if close else choices


def refuse_unknown_keys(given: Collection[str], known: Collection[str]) -> None:
    for key in given:
        if key not in known:
            raise ValueError(f"unknown key {key!r}. {nearest(key, known)}")


class Section(BaseModel):
    model_config = ConfigDict(strict=True, frozen=True, allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys_only(cls, given: Any) -> Any:
        if isinstance(given, dict):
            refuse_unknown_keys(given, cls.model_fields)
        return given

    @classmethod
    def parse(cls, given: Any, path: Path, *within: str) -> Self:
        try:
            return cls.model_validate(given)
        except ValidationError as error:
            raise InputError(f"{path}: {_explain(error.errors()[0], within)}") from None


class FileOptions(Section):
    """Keys that may stand beside a file's name, to settle what the file leaves open."""

    decimal: Literal[".", ","] | None = None
    encoding: str | None = None
    sheet: str | None = None

    def read(self, path: Path, *, keyed: bool = False) -> Table:
        return read_table(
            path, decimal=self.decimal, encoding=self.encoding, sheet=self.sheet, keyed=keyed
        )


def _explain(fault: Any, within: tuple[str, ...]) -> str:
    names = [*within, *(part for part in fault["loc"] if isinstance(part, str))]
    if fault["type"] == "value_error":
        return (f"[{'.'.join(names)}] " if names else "") + str(fault["ctx"]["error"])
    *tables, key = names
    place = f"[{'.'.join(tables)}] " if tables else ""
    if fault["type"] == "missing":
        return f"{place}{key} is missing: add it"
    if fault["type"] in ("model_type", "dict_type"):
        return f"{place}{key} must be a table, headed [{'.'.join(names)}]"
    cure = fault["msg"].replace("Input should be", "must be").replace("a valid ", "a ")
    return f"{place}{key} = {fault['input']!r}: {cure}"
