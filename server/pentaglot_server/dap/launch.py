"""From launch arguments to a program that is fit to run. What is wrong with either raises RequestError."""

from __future__ import annotations

import math
import os
from collections.abc import Sequence
from typing import Literal, TypeAlias

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.api.registry import LANGUAGES, Language, language_of
from pentaglot_analyzers.api.types import RequestError
from pentaglot_analyzers.base import limits
from pentaglot_analyzers.base.messages import counted, listed, printable, quote
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.text.files import UnreadableFile, read_source, reader_with
from pentaglot_analyzers.text.paths import absolute_path
from pentaglot_analyzers.text.source import Source
from pentaglot_server.dap.arguments import Arguments
from pentaglot_server.rendering import render
from pentaglot_server.settings import Settings, no_such_dialect, settings_for
from pentaglot_server.uris import path_of

_MOST_ERRORS_SHOWN = 5

Clock: TypeAlias = float | Literal["default"]


class CompileFailure(RequestError):
    """The program's own errors, the first few of them. `rest` counts the others in words, or is empty."""

    def __init__(self, errors: Sequence[Diagnostic]) -> None:
        more = len(errors) - _MOST_ERRORS_SHOWN
        self.errors = errors[:_MOST_ERRORS_SHOWN]
        self.rest = f"... and {counted(more, 'more error')}\n" if more > 0 else ""
        super().__init__(("".join(map(render, self.errors)) + self.rest).rstrip())


class Launch:
    """A launch configuration, checked, with its program analysed and free of compile errors."""

    def __init__(self, arguments: Arguments) -> None:
        path_or_uri, cwd = arguments.required("program", str), arguments.text("cwd")
        cwd = path_of(cwd) or cwd
        if cwd and not os.path.isdir(cwd):
            raise RequestError(f"`cwd` is not a folder: {printable(cwd)}")
        path = path_of(path_or_uri)
        if path is not None:
            path = absolute_path(os.path.join(cwd, path))
        self.directory = directory = absolute_path(cwd or os.path.dirname(path or ""))
        source = _source(path, path_or_uri, arguments.optional("text", str))
        language = _language(arguments.text("language"), source.path)
        settings = settings_for(path or os.path.join(directory, "untitled"))
        dialect = _dialect(arguments, language, settings)
        read = reader_with(_unsaved(arguments.part("unsaved"), directory))
        self.analysis = Analysis(language, source, dialect=dialect, read=read, working_directory=directory)
        if self.analysis.compile_errors:
            raise CompileFailure(self.analysis.compile_errors)
        self.stdin = arguments.optional("stdin", str)
        self.has_terminal = arguments.flag("terminal")
        self.seed = arguments.optional("seed", int)
        self.clock = read_clock(arguments)
        self.is_debugging = not arguments.flag("noDebug")
        self.stop_on_entry = arguments.flag("stopOnEntry") and self.is_debugging
        self.stop_on_exit = arguments.flag("stopOnExit") and self.is_debugging
        self.stop_at_step = arguments.optional("stopAtStep", int) if self.is_debugging else None
        if self.stop_at_step is not None and self.stop_at_step < 0:
            raise RequestError("`stopAtStep` must be a number of steps, 0 or more.")
        # Lines for the console before the program starts.
        self.notes = [f"{problem}\n" for problem in settings.problems]
        self.notes += map(render, self.analysis.load_warnings)


def read_clock(arguments: Arguments) -> Clock:
    match arguments.given.get("clock"):
        case None:
            return 0
        case "default":
            return "default"
        case int(clock) | float(clock) if 0 <= clock < math.inf:
            return min(clock, 2**62)
    raise RequestError('`clock` must be a number of steps a second, 0 for full speed, or "default".')


def _given_text(text: str) -> str:
    if len(text) > limits.FILE_BYTES:
        raise RequestError(f"The program is larger than the limit of {limits.FILE_BYTES // 2**20} MiB.")
    return text.removeprefix("\ufeff")


def _unsaved(texts: Arguments, directory: str) -> dict[str, str]:
    return {
        os.path.join(directory, path_of(file) or file): _given_text(texts.required(file, str))
        for file in texts.given
    }


def _source(path: str | None, path_or_uri: str, text: str | None) -> Source:
    if text is not None:
        return Source(_given_text(text), path or path_or_uri)
    try:
        return read_source(path or path_or_uri)
    except UnreadableFile as error:
        raise RequestError(f"Cannot read {printable(path or path_or_uri)}: {error}.") from error


def _language(chosen: str, path: str) -> Language:
    language = LANGUAGES.get(chosen) if chosen else language_of(path)
    if language is None:
        problem = f"There is no language {quote(chosen)}" if chosen else f"The language of {path} is unknown"
        raise RequestError(f"{printable(problem)}: set `language` to {listed(list(LANGUAGES))}.")
    return language


def _dialect(arguments: Arguments, language: Language, settings: Settings) -> str | None:
    # A dialect such as 1.5 is easily written as a number.
    forced, default = (str(arguments.given.get(name) or "") for name in ("dialect", "defaultDialect"))
    dialect = settings.dialect_for(language, forced, default)
    if dialect and dialect not in language.dialects:
        raise RequestError(f"{no_such_dialect(language, quote(dialect))}.")
    return dialect
