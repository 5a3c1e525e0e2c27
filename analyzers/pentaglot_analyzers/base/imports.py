"""Imports parts of a package without paying for the whole of it."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from importlib.util import find_spec, module_from_spec
from typing import Any


@contextmanager
def submodules_only(package: str, stand_ins: Mapping[str, Any]) -> Iterator[None]:
    """Imports in the block skip the package's `__init__`, and get `stand_ins` for the modules so named.

    A later import gets a whole, fresh copy.
    """
    spec = None if package in sys.modules else find_spec(package)
    if spec is None:
        yield
        return
    sys.modules.update({package: module_from_spec(spec), **stand_ins})
    try:
        yield
    finally:
        for name in [name for name in sys.modules if name.partition(".")[0] == package]:
            del sys.modules[name]
