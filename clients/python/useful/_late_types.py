"""Builds the enums, records and exceptions of a component that has no generated client."""

from __future__ import annotations

import dataclasses
import functools
from collections.abc import Mapping
from enum import Enum, IntEnum
from typing import Any, cast

from ._error import UsefulError
from ._names import distinct, python_name, snake_name


def enum_class(info: Mapping[str, Any]) -> type:
    names = distinct(snake_name(one["name"]).upper() for one in info["members"])
    values = [one["value"] for one in info["members"]]
    build: Any = IntEnum if all(isinstance(value, int) for value in values) else Enum
    mixin = str if all(isinstance(value, str) for value in values) else None
    built = build(python_name(info["name"]), list(zip(names, values, strict=True)), type=mixin, module="useful")
    built.__str__ = lambda self: str(self.value)
    return cast(type, built)


def record_class(name: str, schema: Mapping[str, Any]) -> type:
    wire_names = list(schema["properties"])
    fields: list[Any] = [
        (own, Any) if wire in schema.get("required", ()) else (own, Any, None)
        for own, wire in zip(distinct(map(snake_name, wire_names)), wire_names, strict=True)
    ]
    namespace = {"_wire_names": wire_names}
    return dataclasses.make_dataclass(python_name(name), fields, namespace=namespace, frozen=True, kw_only=True)


@functools.cache
def error_class(library: str, name: str, code: int) -> type:
    """The same class for each connection and each revision, so that an `except` goes on matching."""
    return type(python_name(name), (UsefulError,), {"code": code, "__module__": library})
