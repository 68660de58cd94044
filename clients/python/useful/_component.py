"""A component's enums, records, exceptions and global objects, by name."""

from __future__ import annotations

from types import SimpleNamespace

from ._library import Library
from ._names import python_name, snake_name
from ._session import Session


def component_of(library: Library, session: Session) -> SimpleNamespace:
    errors = {python_name(name): library.error_type(code) for code, name in library.errors.items()}
    types = {python_name(name): library.python_type(name) for name in [*library.types, *library.enums]}
    shared = {snake_name(one.name): session.stand_in(one) for one in library.classes.values() if one.is_global}
    found = [*errors.items(), *types.items(), *shared.items()]
    return SimpleNamespace(**{name: value for name, value in found if value is not None})
