"""Imports lsprotocol's types so that each class is built when it is first used.

attrs writes and compiles the methods of all 554 classes as the module is imported. That would be half of
the server's start and a third of its memory, and a session uses about a tenth of them.
"""

from __future__ import annotations

import sys
from importlib import import_module
from typing import Any

import attrs

_TYPES = "lsprotocol.types"


def import_types() -> None:
    """Does nothing if something else in the process has imported them."""
    if _TYPES in sys.modules:
        return
    define, attrs.define = attrs.define, _defer  # type: ignore[assignment]
    try:
        import_module(_TYPES)
    finally:
        attrs.define = define
    # The converter would resolve the annotations of every class. `_build` does that for each.
    vars(import_module("lsprotocol._hooks"))["_resolved_forward_references"] = True


def _defer(cls: Any) -> Any:
    """The two ways to use a class are to make an instance, and to ask attrs for its fields."""
    cls.__init__, cls.__attrs_attrs__ = _BuiltOnUse("__init__"), _BuiltOnUse("__attrs_attrs__")
    return cls


class _BuiltOnUse:
    """A descriptor that stands for an attribute until attrs has made it."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __get__(self, instance: object, cls: type) -> object:
        _build(cls)
        return getattr(cls if instance is None else instance, self._name)


def _build(cls: Any) -> None:
    del cls.__init__, cls.__attrs_attrs__
    attrs.define(cls, slots=False)  # With slots, attrs would make a second class.
    attrs.resolve_types(cls, sys.modules[_TYPES].ALL_TYPES_MAP, {})
