"""The bookkeeping of `app.progress`."""

from __future__ import annotations

import time
from collections.abc import Sized

from ._error import CANCELLED, UsefulError, failure

_UPDATE_EVERY_SECONDS = 0.1


class Pace:
    """Says when an update is worth its call."""

    def __init__(self, items: object, total: float | None) -> None:
        self.total = total if total is not None else len(items) if isinstance(items, Sized) else 0
        self._due = 0.0

    def is_due(self) -> bool:
        if (now := time.monotonic()) < self._due:
            return False
        self._due = now + _UPDATE_EVERY_SECONDS
        return True


def cancelled(done: int) -> UsefulError:
    return failure(CANCELLED, f"The user cancelled. Items done: {done}.", "Progress.Update")
