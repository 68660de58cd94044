"""What a client knows and holds, whichever way it waits."""

from __future__ import annotations

import itertools
from collections.abc import Mapping
from typing import Any

from ._error import CANNOT_CREATE_OBJECT, DISCONNECTED, failure
from ._library import ROOT, Libraries, Library, RemoteClass
from ._members import Member
from ._references import References
from ._stand_in import StandIn
from ._topics import Topics


class Session:
    def __init__(self, object_types: tuple[type[StandIn], type[StandIn]], style: str) -> None:
        """Takes the classes of a late-bound object and collection, and what marks the generated ones of that style."""
        self.numbers = itertools.count(1)
        self.closed = False
        self.libraries = Libraries()
        self.references = References(self._on_collected)
        self.topics = Topics(self.references)
        self._object_types = object_types
        self._style = style

    def _on_collected(self) -> None:
        raise NotImplementedError

    def route(self, method: str) -> tuple[Member, str, str | None]:
        """For any method by name: its member, what goes before that on the wire, and a library to fetch first."""
        owner_name, dot, name = method.rpartition(".")
        owner = self.libraries.class_named(owner_name or ROOT)
        if owner is not None and (name in owner or owner.describe(name, "members")):
            return owner[name], f"{owner.full_name}.", None
        library = owner_name.partition(".")[0] if "." in owner_name else None
        return Member("", {"name": owner_name + dot + name}), "", library

    def library(self, name: str, infos: list[Any]) -> Library:
        """Takes the answer of `rpc.describe`."""
        self.libraries.add(infos)
        library = self.libraries.named(name) if infos else None
        if not library:
            raise failure(CANNOT_CREATE_OBJECT, f'No component {name!r} is registered: see "useful list".')
        return library

    def stand_in(self, remote_class: RemoteClass) -> StandIn:
        declared = remote_class.library.declared.get(f"{self._style} {remote_class.name}")
        made: StandIn = object.__new__(declared or self._object_types[remote_class.info["collection"]])
        vars(made).update(_session=self, _class=remote_class, _prefix=f"{remote_class.full_name}.")
        return made

    def adopt(self, reference: Mapping[str, Any]) -> object:
        object_id = reference["$object"]
        if (known := self.references.again(object_id)) is not None:
            return known
        remote_class = self.libraries.class_of(reference)
        if remote_class is None:
            self.references.collected.append((object_id, 1))
            raise failure(DISCONNECTED, f"The component of a {reference['$class']} has been replaced. Get it again.")
        made = self.stand_in(remote_class)
        vars(made).update(_prefix=f"@{object_id}.", _reference=self.references.add(object_id, made))
        return made
