"""The objects that one client holds: one stand-in for each, for as long as the program can reach it."""

from __future__ import annotations

import json
import weakref
from collections import deque
from collections.abc import Callable
from typing import Any

_RELEASES_A_MESSAGE = 10_000


class Reference(weakref.ref[Any]):
    """It outlives its stand-in, to give back what that held."""

    __slots__ = ("count", "id")
    id: str
    count: int
    """How often the server has sent it. Only so many are given back, so one on its way stays good. 0 once released."""


class References:
    def __init__(self, on_collected: Callable[[], None]) -> None:
        self._by_id: dict[str, Reference] = {}
        self._on_collected = weakref.WeakMethod(on_collected)
        self.collected: deque[tuple[str, int]] = deque()
        """Added to by the garbage collector, which runs in any thread and between any two lines."""

    def again(self, object_id: str) -> Any:
        """Counts a reference that the server has sent once more, and returns its stand-in if that is still alive."""
        reference = self._by_id.get(object_id)
        alive = reference() if reference else None
        if reference and alive is not None:
            reference.count += 1
        return alive

    def add(self, object_id: str, stand_in: object) -> Reference:
        reference = self._by_id[object_id] = Reference(stand_in, self._collect)
        reference.id, reference.count = object_id, 1
        return reference

    def forget(self, reference: Reference) -> int:
        """Returns the count to give back."""
        count, reference.count = reference.count, 0
        if self._by_id.get(reference.id) is reference:
            self._by_id.pop(reference.id, None)
        return count

    def _collect(self, reference: Any) -> None:
        if count := self.forget(reference):
            self.collected.append((reference.id, count))
            if notify := self._on_collected():
                notify()

    def release_message(self) -> bytes:
        """A notification that gives back some of the collected ones."""
        some = [self.collected.popleft() for _ in range(min(len(self.collected), _RELEASES_A_MESSAGE))]
        params = json.dumps(list(zip(*some, strict=True)))
        return f'{{"jsonrpc":"2.0","method":"rpc.release","params":{params}}}'.encode()
