"""The registry of interpreters. Each of a language's modules is imported on first use."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, TypeVar

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.api.registry import Language
from pentaglot_interpreters.program import Program

if TYPE_CHECKING:
    from pentaglot_interpreters.inspection import Inspector, Panel

M = TypeVar("M")
P = TypeVar("P", bound=Program)


def lowering_of(language: Language) -> ModuleType:
    return import_module(f"pentaglot_interpreters.languages.{language.id}.lower")


def lower(analysis: Analysis, *, optimise: bool = True) -> Program:
    """The program of an analysis that has no compile errors."""
    program: Program = lowering_of(analysis.language).lower(analysis.model, optimise)
    return program


def inspector_of(program: Program) -> Inspector:
    inspector: Inspector = import_module("..inspector", program.__module__).inspector(program)
    return inspector


def panel_of(program: Program) -> Panel | None:
    return import_module("..panel", program.__module__).panel(program) if program.has_panel else None


def checked(
    model: type[M], lower: Callable[[M, bool], P], inspector: Callable[[P], Inspector]
) -> Callable[[P], Inspector]:
    """`inspector` itself, once mypy has seen that a language's model, lowering and inspector fit together."""
    return inspector
