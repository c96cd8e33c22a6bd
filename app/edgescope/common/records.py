"""Settings are frozen dataclasses whose annotations carry their rules.

pydantic converts what is loosely typed and names each mistake. Loading it takes a fifth of the
time to the first page, so settings that are right as they stand are built without it.
"""

import math
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import fields, is_dataclass
from datetime import datetime
from enum import Enum
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, ClassVar, Literal, TypeVar, Union, cast, get_args, get_origin

from edgescope.errors import EdgeScopeError

Record = TypeVar("Record")

_RULES: dict[str, Callable[[Any, Any], object]] = {
    "ge": lambda value, limit: value >= limit,
    "gt": lambda value, limit: value > limit,
    "le": lambda value, limit: value <= limit,
    "lt": lambda value, limit: value < limit,
    "min_length": lambda value, limit: len(value) >= limit,
    "max_length": lambda value, limit: len(value) <= limit,
    "pattern": lambda value, pattern: re.fullmatch(pattern, value),
    "allow_inf_nan": lambda value, allowed: allowed or math.isfinite(value),
}
_WORDING = {
    "unexpected_keyword_argument": "Extra settings are not permitted",
    "dataclass_type": "It needs settings of its own, as `name: value`",
}


class Closed:
    """A record with this base refuses settings that it does not know."""

    __pydantic_config__: ClassVar[dict[str, Any]] = {"extra": "forbid"}


class Limits:
    """The keywords are those of pydantic's `Field`."""

    def __init__(self, **limits: Any) -> None:
        self.limits = limits

    def __call__(self, value: Any) -> Any:
        if not all(_RULES[name](value, limit) for name, limit in self.limits.items()):
            raise ValueError
        return value

    def __get_pydantic_core_schema__(self, kind: Any, schema_of: Callable[[Any], Any]) -> Any:
        from pydantic import Field

        return schema_of(Annotated[kind, Field(**self.limits)])


class Check:
    """The function returns the value to keep, or raises a `ValueError` that says what is wrong."""

    def __init__(self, function: Callable[[Any], Any]) -> None:
        self.function = function

    def __call__(self, value: Any) -> Any:
        return self.function(value)

    def __get_pydantic_core_schema__(self, kind: Any, schema_of: Callable[[Any], Any]) -> Any:
        from pydantic_core import core_schema

        return core_schema.no_info_after_validator_function(self.function, schema_of(kind))


class Mistaken(EdgeScopeError):
    """The message names each setting that is wrong."""


Finite = Annotated[float, Limits(allow_inf_nan=False)]
Filled = Annotated[str, Limits(min_length=1)]


def validated(kind: type[Record], settings: Mapping[str, Any]) -> Record:
    with suppress(ValueError, TypeError, OverflowError):
        return as_it_stands(kind, settings)
    return converted(kind, settings)


def converted(kind: type[Record], settings: Mapping[str, Any]) -> Record:
    from pydantic import ValidationError

    try:
        return _adapter(cast(type, kind)).validate_python(dict(settings))
    except ValidationError as error:
        raise Mistaken(" ".join(map(_sentence, error.errors()))) from error


@cache
def _adapter(kind: type) -> Any:
    from pydantic import TypeAdapter

    return TypeAdapter(kind)


def _sentence(mistake: Any) -> str:
    place = ".".join(map(str, mistake["loc"]))
    reason = _WORDING.get(mistake["type"]) or mistake["msg"].removeprefix("Value error, ")
    return f"{place}: {reason}." if place else f"{reason}."


def as_it_stands(kind: Any, value: Any, trusted: bool = False) -> Any:
    """Build a value that needs no conversion, or raise. A `trusted` one is spared its rules."""
    origin, parts = get_origin(kind), get_args(kind)

    def build(kind: Any, value: Any) -> Any:
        return as_it_stands(kind, value, trusted)

    if origin is Annotated:
        value = build(parts[0], value)
        for rule in () if trusted else parts[1:]:
            value = rule(value)
        return value
    if origin in (Union, UnionType) and parts[1:] == (NoneType,):
        return None if value is None else build(parts[0], value)
    if origin is Literal and type(value) is type(parts[0]) and value in parts:
        return value
    if origin in (list, tuple) and type(value) in (list, tuple):
        kinds = parts if origin is tuple and ... not in parts else parts[:1] * len(value)
        return origin(build(*pair) for pair in zip(kinds, value, strict=True))
    if origin is dict and type(value) is dict:
        keys = (int(key) if parts[0] is int and _is_digits(key) else key for key in value)
        pairs = zip(keys, value.values(), strict=True)
        return {build(parts[0], key): build(parts[1], each) for key, each in pairs}
    if type(value) is kind or (kind is float and type(value) is int):
        return float(value) if kind is float else value
    if type(value) is str and kind is datetime:
        return datetime.fromisoformat(value)
    if type(value) is str and isinstance(kind, type) and issubclass(kind, Enum):
        return kind(value)
    if type(value) is dict and isinstance(kind, type) and is_dataclass(kind):
        known = {field.name: field.type for field in fields(kind)}
        if value.keys() <= known.keys():
            return kind(**{name: build(known[name], each) for name, each in value.items()})
    raise TypeError


def _is_digits(key: object) -> bool:
    return isinstance(key, str) and key.isascii() and key.isdigit()


def plain(value: Any) -> Any:
    """Turn a record into what YAML and JSON hold. Its `unused` names the settings to leave out."""
    if is_dataclass(value):
        names = (f.name for f in fields(value) if f.name not in getattr(value, "unused", ()))
        return {name: plain(getattr(value, name)) for name in names}
    if isinstance(value, dict):
        return {str(key): plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    if isinstance(value, Enum):
        return value.value
    if isinstance(value, datetime):
        return value.isoformat()
    return value.item() if hasattr(value, "item") else value  # NumPy's numbers have this.


def without_none(settings: Any) -> Any:
    if isinstance(settings, dict):
        return {name: without_none(each) for name, each in settings.items() if each is not None}
    return [without_none(each) for each in settings] if isinstance(settings, list) else settings
