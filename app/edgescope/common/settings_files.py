"""This module reads the YAML files that users edit and share. Reading one names each mistake."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import yaml

from edgescope.common.files import whole_file
from edgescope.common.locations import RESOURCES
from edgescope.common.records import Mistaken, Record, as_it_stands, plain, validated, without_none
from edgescope.common.text import decode_text
from edgescope.errors import EdgeScopeError, plain_reason


def read_yaml(
    path: Path, what: str, parse: Callable[[str], Any] = yaml.safe_load
) -> tuple[str, Any]:
    """Return the text, and what it parses to."""
    try:
        return (text := decode_text(path.read_bytes())), parse(text)
    except OSError as error:
        raise EdgeScopeError(f"Cannot read the {what} {path}: {plain_reason(error)}.") from error
    except (yaml.YAMLError, ValueError) as error:  # The latter for a date such as 2024-13-01.
        problem = " ".join(str(error).replace('in "<unicode string>",', "at").split())
        raise EdgeScopeError(f"The {what} {path} is not valid YAML: {problem}") from error


def _parse_shipped(text: str) -> Any:
    """The parser in C is many times as fast, but users' files need the other's clearer errors."""
    return yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))


def read_settings(path: Path, kind: type[Record], what: str) -> Record:
    is_shipped = path.is_relative_to(RESOURCES)
    _, content = read_yaml(path, what, _parse_shipped if is_shipped else yaml.safe_load)
    if not isinstance(content, dict):
        raise EdgeScopeError(f"The {what} {path} holds no settings.")
    if is_shipped:  # The rules of a protocol would load every metric.
        return as_it_stands(kind, content, trusted=True)
    try:
        return validated(kind, content)
    except Mistaken as error:
        raise EdgeScopeError(f"The {what} {path} is wrong. {error}") from error


def write_settings(path: Path, record: object) -> None:
    text = yaml.safe_dump(without_none(plain(record)), sort_keys=False, allow_unicode=True)
    with whole_file(path, make_folder=True) as scratch:
        scratch.write_text(text, "utf-8")
