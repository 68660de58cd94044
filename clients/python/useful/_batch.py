"""Calls that are collected, and then sent in one message."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Generic, TypeVar

from ._error import INVALID_REQUEST, UsefulError, failure, failure_in
from ._members import Member

if TYPE_CHECKING:
    from ._async_connection import AsyncConnection
    from ._connection import Connection

MOST_CALLS = 10_000

_Result = TypeVar("_Result", covariant=True)
_Sync = TypeVar("_Sync", bound="Batch")
_Async = TypeVar("_Async", bound="AsyncBatch")


class Pending(Generic[_Result]):
    """A call in a batch."""

    def __init__(self, member: Member, arguments: object) -> None:
        self._member = member
        self._arguments = arguments
        """Held, so that no object among them is collected before the batch is sent."""
        self._outcome: tuple[Any, UsefulError | None] | None = None

    def __bool__(self) -> bool:
        raise TypeError("A call in a batch is neither true nor false. Test its result() after the block.")

    def result(self) -> _Result:
        """Returns the call's result or raises its error, once the batch's block has ended."""
        if self._outcome is None:
            raise RuntimeError("This call has no answer: its batch is sent at the end of the block, if nothing fails.")
        if self._outcome[1]:
            raise self._outcome[1]
        result: _Result = self._outcome[0]
        return result


class Calls:
    def __init__(self, connection: Connection | AsyncConnection, *, check: bool) -> None:
        self._source = connection
        self._check = check
        self._requests: dict[int, bytes] = {}
        self._pending: list[Pending[Any]] = []
        self._collecting = False

    def call(self, method: str, /, *args: object, **named: object) -> Pending[Any]:
        """Adds a call of any method by its name."""
        if not self._collecting:
            raise RuntimeError("A batch takes calls only inside its `with` block, which sends them.")
        if len(self._pending) == MOST_CALLS:
            raise failure(INVALID_REQUEST, f"The batch has more than the limit of {MOST_CALLS:,} calls. Split it.")
        (member, prefix, _), number = self._source.route(method), next(self._source.numbers)
        self._requests[number] = member.request(number, prefix, args, named)
        self._pending.append(Pending(member, (args, named)))
        return self._pending[-1]

    _call = call

    def _begin(self) -> None:
        if self._collecting:
            raise RuntimeError("This batch is open already. Make another with batch().")
        self._requests, self._pending, self._collecting = {}, [], True

    def _end(self, error: object) -> bytes | None:
        """Returns the message. A block that failed sends nothing."""
        self._collecting = False
        return b"[%b]" % b",".join(self._requests.values()) if error is None and self._requests else None

    def _settle(self, answers: Any) -> None:
        if isinstance(answers, dict):
            raise failure_in(answers)
        for pending, answer in zip(self._pending, answers, strict=True):
            try:
                pending._outcome = (pending._member.result(answer, self._source.adopt), None)
            except UsefulError as error:
                pending._outcome = (None, error)
            pending._arguments = None
        # Nobody asks for the result of a write, so its failure would pass unseen.
        for pending in self._pending if self._check else ():
            pending.result()

    def _with_objects(self, answers: Any) -> list[Any]:
        return [
            answer for pending, answer in zip(self._pending, answers, strict=False) if pending._member.gives_objects
        ]


class Batch(Calls):
    _source: Connection

    def __enter__(self: _Sync) -> _Sync:
        self._begin()
        return self

    def __exit__(self, error: object, *_: object) -> None:
        if message := self._end(error):
            answers = self._source.exchange(message, list(self._requests))
            self._source.learn_classes(self._with_objects(answers))
            self._settle(answers)


class AsyncBatch(Calls):
    _source: AsyncConnection

    async def __aenter__(self: _Async) -> _Async:
        self._begin()
        return self

    async def __aexit__(self, error: object, *_: object) -> None:
        if message := self._end(error):
            answers = await self._source.exchange(message, list(self._requests))
            await self._source.learn_classes(self._with_objects(answers))
            self._settle(answers)
