"""Tables such as [life.law] that name a model, and give its constants."""

from collections.abc import Mapping
from dataclasses import MISSING, fields
from typing import Any, Literal, TypeVar, get_args, get_origin, get_type_hints

from .joint import as_numbers
from .sections import nearest, refuse_unknown_keys

Model = TypeVar("Model")


def named(table: Mapping[str, Any], kinds: Mapping[str, type[Model]]) -> type[Model]:
    if "name" not in table:
        raise ValueError(f"name is missing. The choices are {', '.join(kinds)}")
    if str(table["name"]) not in kinds:
        raise ValueError(f"unknown name {table['name']!r}. {nearest(table['name'], kinds)}")
    return kinds[table["name"]]


def build(
    kind: type[Model], table: Mapping[str, Any], also: tuple[str, ...] = (), **made: Any
) -> Model:
    """A dataclass from the keys that bear its fields' names. The caller deals with `also`."""
    wanted = {field.name: field for field in fields(kind) if field.name not in made}  # type: ignore[arg-type]
    refuse_unknown_keys(table, ["name", *wanted, *also])
    for name, field in wanted.items():
        if field.default is MISSING and name not in table:
            raise ValueError(f"{name} is missing: add it")
    hints = get_type_hints(kind)
    return kind(**made, **{key: _as(hints[key], key, table[key]) for key in wanted if key in table})


def subtable(table: Mapping[str, Any], key: str) -> Mapping[str, Any]:
    if not isinstance(table[key], dict):
        raise ValueError(f'{key} must be a table, such as {key} = {{ name = "..." }}')
    return dict(table[key])


def _as(hint: Any, key: str, value: Any) -> Any:
    if type(None) in get_args(hint):
        hint = get_args(hint)[0]
    if get_origin(hint) is Literal:
        if value not in get_args(hint):
            raise ValueError(f"unknown {key} {value!r}. {nearest(value, get_args(hint))}")
        return value
    if get_origin(hint) is tuple:
        item, *rest = get_args(hint)
        if not isinstance(value, list) or (rest != [...] and len(value) != 1 + len(rest)):
            raise ValueError(
                f"{key} has {value!r} where a {'list' if rest == [...] else 'pair'} belongs"
            )
        return tuple(_as(item, key, each) for each in value)
    if hint is bool:
        if not isinstance(value, bool):
            raise ValueError(f"{key} = {value!r} must be true or false")
        return value
    return as_numbers(key, [value])[0]
