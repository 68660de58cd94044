"""Writes requests and reads answers, by the server's own description of a member."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from ._error import INVALID_PARAMS, failure, failure_in
from ._names import folded, snake_name
from ._values import Adopt, Shape, plain_value, typed_value

if TYPE_CHECKING:
    from ._library import Library

_encode, _encode_typed = (
    json.JSONEncoder(ensure_ascii=False, allow_nan=False, separators=(",", ":"), default=default).encode
    for default in (plain_value, typed_value)
)
# To set up the encoder takes longer than to write a few such values.
_SIMPLE: dict[type, Callable[[Any], str]] = {
    int: str,
    str: json.encoder.encode_basestring,
    type(None): lambda _: "null",
}


def _simple_list(values: Sequence[object]) -> str | None:
    try:
        return f"[{','.join([_SIMPLE[type(one)](one) for one in values])}]"
    except KeyError:
        return None


class Member:
    def __init__(self, owner: str, info: Mapping[str, Any], library: Library | None = None) -> None:
        self._method = f"{owner}.{info['name']}" if owner else info["name"]
        self._library = library
        self._after_prefix = f'{_encode(info["name"])[1:]},"params":'
        self._names: list[str] = [param["name"] for param in info.get("params", ())]
        self._shapes = [Shape([param["schema"]], library) for param in info.get("params", ()) if library]
        self._encode = _encode_typed if any(shape.holds_anything for shape in self._shapes) else _encode
        self._converted = [(index, shape) for index, shape in enumerate(self._shapes) if not shape.is_plain]
        result = Shape([info["result"]["schema"]], library) if library and info.get("result") else None
        self._result = result if result and (result.is_enum or not result.is_plain) else None
        self.gives_objects = bool(result and result.has_objects)

    def request(self, number: int, prefix: str, args: Sequence[object], named: Mapping[str, object]) -> bytes:
        try:
            params: Any = args
            if named:
                params = self._by_name(args, named)
            elif self._converted:
                params = converted = list(args)
                for index, shape in self._converted:
                    if index < len(converted):
                        converted[index] = shape.to_wire(converted[index])
            listed = (not named and _simple_list(params)) or self._encode(params)
            text = f'{{"jsonrpc":"2.0","id":{number},"method":"{prefix}{self._after_prefix}{listed}}}'
            # Half of a surrogate pair, which UTF-8 cannot hold, becomes the escape that JSON has for it.
            return text.encode(errors="backslashreplace")
        except (TypeError, ValueError, OverflowError, RecursionError) as error:
            raise failure(INVALID_PARAMS, f"Cannot send the arguments of {self._method}: {error}.") from None

    def _by_name(self, args: Sequence[object], named: Mapping[str, object]) -> dict[str, object]:
        """A name that fits no parameter passes, for the server to suggest the nearest."""
        if len(args) > len(self._names):
            raise TypeError("pass them all by position or all by name")
        known = {
            folded(spelling): (name, shape)
            for name, shape in zip(self._names, self._shapes, strict=True)
            for spelling in (name, snake_name(name))
        }
        params: dict[str, object] = {}
        for given, value in [*zip(self._names, args, strict=False), *named.items()]:
            name, shape = known.get(folded(given), (given, None))
            if name in params:
                raise TypeError(f"{given} is given twice")
            params[name] = shape.to_wire(value) if shape else value
        return params

    def result(self, answer: dict[str, Any], adopt: Adopt) -> Any:
        if "error" in answer:
            raise failure_in(answer, self._library.error_type(answer["error"]["code"]) if self._library else None)
        return self._result.from_wire(answer["result"], adopt) if self._result else answer["result"]
