"""A request's arguments, checked as they are read."""

from __future__ import annotations

from typing import TypeVar

from pentaglot_analyzers.api.types import RequestError
from pentaglot_server.framing import Json

T = TypeVar("T")

_KINDS = {str: "a string", int: "a whole number", bool: "true or false", list: "a list", dict: "an object"}


class Arguments:
    """A JSON object with typed getters.

    An argument of the wrong kind raises RequestError. Null counts as absent.

    Lua has one empty table, so an empty list and an empty object stand for each other.
    """

    def __init__(self, given: object) -> None:
        if given not in (None, []) and not isinstance(given, dict):
            raise RequestError("The arguments must be an object.")
        self.given: Json = given if isinstance(given, dict) else {}

    def optional(self, name: str, kind: type[T]) -> T | None:
        value = self.given.get(name)
        if kind in (list, dict) and value in ([], {}):
            return kind()
        if kind is int and type(value) is float and value.is_integer():
            value = int(value)
        if value is None or type(value) is kind:
            return value
        raise RequestError(f"`{name}` must be {_KINDS[kind]}.")

    def required(self, name: str, kind: type[T]) -> T:
        if (value := self.optional(name, kind)) is None:
            raise RequestError(f"`{name}` is missing.")
        return value

    def text(self, name: str) -> str:
        return self.optional(name, str) or ""

    def flag(self, name: str, default: bool = False) -> bool:
        value = self.optional(name, bool)
        return default if value is None else value

    def count(self, name: str) -> int:
        if (value := self.optional(name, int) or 0) < 0:
            raise RequestError(f"`{name}` must not be negative.")
        return value

    def part(self, name: str) -> Arguments:
        return Arguments(self.optional(name, dict))

    def each(self, name: str) -> list[Arguments]:
        return [Arguments(item) for item in self.optional(name, list) or ()]
