"""The server's type libraries, and the Python classes that stand for their types."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any

from ._members import Member
from ._names import distinct, folded, snake_name
from ._values import Schema, Shape

ROOT = "Application"
_OF_EVERY_OBJECT = ("call", "release")
_OF_THE_CLIENT = ("batch", "close", "component", "do_events", "progress")

_DECLARED: dict[str, dict[str, type]] = {}


def declare(library: str, types: Mapping[str, type]) -> None:
    """A generated module makes its classes known. They are then used in place of those built from the library."""
    _DECLARED.setdefault(library.lower(), {}).update(types)


class Library:
    def __init__(self, info: Mapping[str, Any]) -> None:
        self.name: str = info["name"]
        self.revision: str | None = info.get("revision")
        self.types: Mapping[str, Schema] = info["types"]
        self.enums: dict[str, Mapping[str, Any]] = {one["name"]: one for one in info["enums"]}
        self.errors: dict[int, str] = {
            one["value"]: one["name"] for enum in info["enums"] if enum.get("errors") for one in enum["members"]
        }
        self.classes = {one["name"].lower(): RemoteClass(self, one) for one in info["classes"]}
        self.declared = _DECLARED.setdefault(self.name.lower(), {})
        self._built: dict[str, type | None] = {}

    def python_type(self, name: str) -> type | None:
        """Of an enum or a record."""
        if name in self.declared:
            return self.declared[name]
        if name not in self._built:
            from . import _late_types

            schema = self.types.get(name, {})
            if name in self.enums:
                self._built[name] = _late_types.enum_class(self.enums[name])
            elif "properties" in schema and not schema.get("additionalProperties") and "format" not in schema:
                self._built[name] = _late_types.record_class(name, schema)
        return self._built.setdefault(name, None)

    def error_type(self, code: int) -> type | None:
        """Of an error that a component numbered."""
        if not self.revision or code not in self.errors:
            return None
        from ._late_types import error_class

        return self.declared.get(f"error {code}") or error_class(self.name, self.errors[code], code)


class RemoteClass(dict[str, Member]):
    """Its members, by the name that they were asked for. One that the server did not describe is sent as it is."""

    def __init__(self, library: Library, info: Mapping[str, Any]) -> None:
        self.library = library
        self.info = info
        self.name: str = info["name"]
        self.prog_id = f"{library.name}.{self.name}"
        self.full_name = self.prog_id if library.revision else self.name
        self.is_global: bool = info["instancing"].startswith("Global")

    def __missing__(self, name: str) -> Member:
        info = self.describe(name, "members")
        member = Member(self.full_name, info or {"name": name}, self.library)
        if info:
            self[name] = member
        return member

    def describe(self, name: str, among: str) -> Mapping[str, Any] | None:
        infos: list[Mapping[str, Any]] = self.info[among]
        exact = (one for one in infos if one["name"].lower() == name.lower())
        return next(exact, None) or next((one for one in infos if folded(one["name"]) == folded(name)), None)

    def event_shape(self, name: str) -> Shape:
        params = (self.describe(name, "events") or {}).get("params", ())
        return Shape([{"type": "array", "items": [param["schema"] for param in params]}], self.library)

    @cached_property
    def attributes(self) -> dict[str, Mapping[str, Any]]:
        """Its members and events, by their names in Python. An event has no `kind`."""
        infos = [*self.info["members"], *self.info["events"]]
        members = [one["name"] for one in self.info["members"]]
        events = [one["name"] + ("Event" if one["name"] in members else "") for one in self.info["events"]]
        reserved = _OF_EVERY_OBJECT + (_OF_THE_CLIENT if self.full_name == ROOT else ())
        return dict(zip(distinct(map(snake_name, members + events), reserved), infos, strict=True))


class Libraries:
    """Those that one client has seen. A component can be registered, or replaced, while the client lasts."""

    def __init__(self) -> None:
        self._latest: dict[str, Library] = {}
        self._classes: dict[tuple[str, str | None], RemoteClass] = {}

    def add(self, infos: Iterable[Mapping[str, Any]]) -> None:
        for info in infos:
            known = self.named(info["name"])
            if known and known.revision and known.revision == info.get("revision"):
                continue
            library = self._latest[info["name"].lower()] = Library(info)
            self._classes.update({(one.prog_id, library.revision): one for one in library.classes.values()})
            if not library.revision:
                self._latest[""] = library

    def named(self, name: str) -> Library | None:
        return self._latest.get(name.lower())

    def class_named(self, name: str) -> RemoteClass | None:
        """`Shop.Basket`, or one of Useful's own with or without its library."""
        library_name, _, class_name = name.rpartition(".")
        library = self.named(library_name)
        return library.classes.get(class_name.lower()) if library else None

    def class_of(self, reference: Mapping[str, Any]) -> RemoteClass | None:
        return self._classes.get((reference["$class"], reference.get("$revision")))

    def missing_for(self, value: object) -> set[str]:
        """The libraries that must be fetched before the references in a value can be used."""
        return {one["$class"].partition(".")[0] for one in references_in(value) if self.class_of(one) is None}


def references_in(value: object) -> Iterator[Mapping[str, Any]]:
    if isinstance(value, dict):
        if all(isinstance(value.get(key, ""), str) for key in ("$class", "$revision")) and "$class" in value:
            yield value
            return
        value = list(value.values())
    if isinstance(value, list):
        for item in value:
            if isinstance(item, dict | list):
                yield from references_in(item)
