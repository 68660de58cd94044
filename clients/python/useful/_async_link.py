"""One WebSocket on the running event loop."""

from __future__ import annotations

import asyncio
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, cast

from ._discovery import ANSWER_WITHIN_SECONDS, Address
from ._error import disconnected
from ._frames import Frames, number_of, was_turned_away
from ._readiness import readiness

OnEvent = Callable[[Any], None]


@dataclass
class Message:
    payload: bytes
    numbers: Sequence[int]
    answer: asyncio.Future[Any]


class AsyncLink(asyncio.Protocol):
    def __init__(self, address: Address, on_turned_away: Callable[[], object], on_event: OnEvent) -> None:
        self._frames = Frames(address, on_event)
        self._on_turned_away = on_turned_away
        self._settled = asyncio.Event()
        """The handshake has ended, well or not."""
        self._unanswered: dict[int, Message] = {}
        """By the first id in each, and in the order sent."""
        self._progress = asyncio.Event()
        self.turned_away: list[Message] = []
        """Those that a stopping server did not carry out, in the order sent."""

    @staticmethod
    async def open(address: Address, on_turned_away: Callable[[], object], on_event: OnEvent) -> AsyncLink:
        link = AsyncLink(address, on_turned_away, on_event)
        loop = asyncio.get_running_loop()
        try:
            dialling = loop.create_connection(lambda: link, address.host, address.port, ssl=address.secure or None)
            transport, _ = await asyncio.wait_for(dialling, ANSWER_WITHIN_SECONDS)
            try:
                await asyncio.wait_for(link._settled.wait(), ANSWER_WITHIN_SECONDS)
                if not link._frames.is_open:
                    raise ConnectionError("it refused the WebSocket")
            except BaseException:
                transport.abort()
                raise
        except (OSError, asyncio.TimeoutError) as error:
            raise address.unavailable(error if str(error) else "it did not answer") from None
        return link

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        self._readable = readiness(transport.get_extra_info("socket").fileno())
        self._transport.write(self._frames.outgoing())

    def data_received(self, data: bytes) -> None:
        if self._frames.receive(data):
            self._transport.write(self._frames.outgoing())
        while self._frames.answers and self._unanswered:
            self._settle(self._frames.answers.popleft())
        if not self._frames.is_connecting:
            self._settled.set()
            if not self._frames.is_open:
                self._transport.abort()

    def _settle(self, answer: Any) -> None:
        # A stopping server's refusals overtake its answers.
        message = self._unanswered.pop(number_of(answer, self._unanswered))
        if was_turned_away(answer):
            self._turn_away(message)
        elif not message.answer.done():
            message.answer.set_result(answer)
        self._progress.set()

    def _turn_away(self, message: Message) -> None:
        if not message.answer.done():
            self.turned_away.append(message)
            self._on_turned_away()

    def connection_lost(self, exc: Exception | None) -> None:
        for message in self._unanswered.values():
            if self._frames.server_has_stopped:
                self._turn_away(message)
            elif not message.answer.done():
                message.answer.set_exception(disconnected())
        self._unanswered.clear()
        self._settled.set()
        self._progress.set()

    async def is_usable(self) -> bool:
        """The loop may have been too busy to see that the server has gone, so this looks before a call is sent."""
        while not self._transport.is_closing() and not self._unanswered and self._readable(0):
            await asyncio.sleep(0)
        return not self._transport.is_closing() and not self.turned_away

    def send(self, message: Message) -> None:
        self._unanswered[message.numbers[0]] = message
        self._transport.write(self._frames.message(message.payload))

    def notify(self, payload: bytes) -> None:
        if not self._transport.is_closing() and self._frames.is_open:
            self._transport.write(self._frames.message(payload))

    def cancel(self, message: Message) -> None:
        if message.numbers[0] in self._unanswered and not self._transport.is_closing():
            self._transport.write(self._frames.cancels(message.numbers))
        self._progress.set()

    async def close(self) -> None:
        """Waits for the answers that someone still wants."""
        try:
            while any(not message.answer.done() for message in self._unanswered.values()):
                self._progress.clear()
                await self._progress.wait()
        finally:
            self._transport.abort()
        # The socket is closed in the loop's next round.
        await asyncio.sleep(0)
