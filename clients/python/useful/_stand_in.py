"""Stands in this program for an object in the server, and binds its members late."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, ClassVar, NoReturn, TypeVar

from ._error import DISCONNECTED, INVALID_PARAMS, OBJECT_RELEASED, failure
from ._names import snake_name, suggestion

if TYPE_CHECKING:
    from ._library import RemoteClass
    from ._references import Reference
    from ._session import Session

PAGE_ITEMS = 500

Made = TypeVar("Made", bound="StandIn")


class StandIn:
    _prog_id: ClassVar[str] = ""
    """A generated class has one."""
    _is_global: ClassVar[bool] = False
    _session: Session
    _prefix: str
    """What goes before a member's name on the wire."""
    _class: RemoteClass | None = None
    """A global object of a generated class learns it with its first call."""
    _reference: Reference | None = None
    """A global object has none, and so outlasts a session or a crash."""

    def _open_global(self, session: Session) -> None:
        if not self._is_global:
            raise TypeError(f"{type(self).__name__} is not a global class. Use app.create_object to get one.")
        self._session = session
        self._bind()

    def _bind(self) -> RemoteClass | None:
        self._class = self._session.libraries.class_named(self._prog_id)
        self._prefix = f"{self._prog_id if self._class is None else self._class.full_name}."
        return self._class

    @property
    def _title(self) -> str:
        return self._prog_id if self._class is None else self._class.prog_id

    def _refuse(self, member: str = "") -> NoReturn:
        released = self._reference is not None and self._reference.count == 0
        cause = "has been released" if released else "is disconnected: its client is closed"
        source = f"{self._title}.{member}" if member else "Useful"
        raise failure(
            OBJECT_RELEASED if released else DISCONNECTED, f"This {self._title} {cause}. Get it again.", source
        )

    def _to_wire(self) -> dict[str, str]:
        if self._reference is None:
            way = f"Pass what create_object({self._title!r}) gives."
            raise failure(INVALID_PARAMS, f"This {self._title} is reached by name, and cannot be passed. {way}")
        if self._reference.count == 0:
            self._refuse()
        return {"$object": self._reference.id, "$class": self._title}

    def _described(self, name: str) -> Mapping[str, Any]:
        attributes = {} if self._class is None else self._class.attributes
        if name not in attributes:
            hint = "" if name.startswith("_") else suggestion(snake_name(name), attributes)
            raise AttributeError(f"{self._title} has no member {name!r}.{hint}")
        return attributes[name]

    def _late(self, name: str) -> Any:
        info = self._described(name)
        wire_name = info["name"]
        if "kind" not in info:
            return self._event(wire_name)
        if info["kind"] == "property":
            return self._call(wire_name)

        def method(*args: object, **named: object) -> Any:
            return self._call(wire_name, *args, **named)

        method.__name__, method.__qualname__, method.__doc__ = name, f"{self._title}.{name}", info["description"]
        return method

    def _writable(self, name: str) -> str:
        """Returns the property's name on the wire."""
        info = self._described(name)
        if info.get("kind") != "property" or not info["params"]:
            raise AttributeError(f"{self._title}.{name} is read-only.")
        return str(info["name"])

    def _call(self, name: str, /, *args: object, **named: object) -> Any:
        raise NotImplementedError

    def _event(self, name: str) -> Any:
        raise NotImplementedError

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *(() if self._class is None else self._class.attributes)})

    def __repr__(self) -> str:
        return f"<{self._title}>"

    def __reduce__(self) -> NoReturn:
        raise TypeError(f"A {self._title} lives in the server, and cannot be copied or pickled.")
