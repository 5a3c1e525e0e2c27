"""The loading of the programs that a command names."""

from __future__ import annotations

import os
import sys
from argparse import Namespace
from collections.abc import Container, Iterable, Iterator
from contextlib import suppress
from functools import cache
from typing import NamedTuple

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.api.registry import LANGUAGES, Language, language_of
from pentaglot_analyzers.base import limits
from pentaglot_analyzers.base.messages import did_you_mean, listed
from pentaglot_analyzers.diagnostics import rules
from pentaglot_analyzers.text.files import (
    Encoding,
    UnreadableFile,
    read_with_encoding,
    reader_with,
    source_of,
)
from pentaglot_analyzers.text.paths import file_identity
from pentaglot_analyzers.text.source import Source
from pentaglot_server.cli.messages import UsageError, complain, say
from pentaglot_server.cli.progress import progress
from pentaglot_server.cli.terminal.streams import END_OF_INPUT, is_terminal
from pentaglot_server.cli.usage import STDIN, file_meant
from pentaglot_server.settings import Settings, no_such_dialect, read_settings, settings_file_for


class Loaded(NamedTuple):
    """A program that was read, with its encoding and its settings."""

    analysis: Analysis
    encoding: Encoding
    settings: Settings


def _read(path: str) -> tuple[Source, Encoding]:
    try:
        if path != STDIN:
            return read_with_encoding(path)
        if is_terminal(sys.stdin):
            say(f"type the program, then {END_OF_INPUT}")
        return source_of(sys.stdin.buffer.read(limits.FILE_BYTES + 1) if sys.stdin else b"", path)
    except UnreadableFile as error:
        if path == STDIN:
            raise UsageError(f"cannot read standard input: {error}") from error
        advice = "" if os.path.lexists(path) else file_meant(path)
        if os.path.isdir(path):
            advice = f" Name a program in it, or try `pentaglot check {path}`."
        raise UsageError(f"cannot read {path}: {error}{advice and '.'}{advice}") from error


def print_program(text: str, encoding: Encoding) -> None:
    """Writes the new text of a program that came from stdin, in the encoding that it came in."""
    try:
        sys.stdout.buffer.write(encoding.encode(text))
    except UnicodeEncodeError as error:
        raise UsageError(f"{encoding.codec} cannot hold the new text") from error


def load(
    path: str, options: Namespace, text_file: str | None = None, unsaved: Iterable[list[str]] = ()
) -> Loaded:
    source, encoding = _read(text_file or path)
    texts = {included: _read(copy)[0].text for included, copy in unsaved}
    if path == STDIN:
        path = options.stdin_filename or "<stdin>"
        texts[path] = source.text  # An include may lead back to it.
    read = reader_with(texts)
    language = LANGUAGES[options.language] if options.language else language_of(path)
    if language is None:
        extensions = listed([extension for known in LANGUAGES.values() for extension in known.extensions])
        raise UsageError(
            f"cannot tell the language of {path}: end its name in {extensions}, or use --language"
        )
    settings = settings_near(path)
    dialect = chosen_dialect(language, options, settings)
    analysis = Analysis(language, Source(source.text, path), dialect=dialect, read=read)
    return Loaded(analysis, encoding, settings)


def load_runnable(options: Namespace) -> Analysis | None:
    """The one program of `run` or `show`, or None after saying why the language rejects it."""
    analysis = load(options.file, options, options.text_file, options.unsaved).analysis
    complain([*analysis.compile_errors, *analysis.load_warnings])
    return None if analysis.compile_errors else analysis


def chosen_dialect(language: Language, options: Namespace, settings: Settings) -> str | None:
    given = [options.dialect, options.default_dialect]
    if "paths" in options and not options.language:
        # With several files, a dialect is for those whose language has it.
        given = [dialect if dialect in language.dialects else None for dialect in given]
    dialect = settings.dialect_for(language, *given)
    if dialect and dialect not in language.dialects:
        raise UsageError(_no_dialect(no_such_dialect(language, dialect), dialect, language.dialects))
    return dialect


def _no_dialect(message: str, dialect: str, known: Iterable[str]) -> str:
    advice = did_you_mean(dialect, known)
    return f"{message.removesuffix('.')}.{advice}" if advice else message


def settings_near(path: str) -> Settings:
    return settings_in(settings_file_for(path))


@cache
def settings_in(file: str | None) -> Settings:
    """A file's settings. A command reads it, and shows its problems, once."""
    settings = read_settings(file) if file else Settings()
    for problem in settings.problems:
        say(problem)
    return settings


class Programs:
    """The programs in files and folders. One that cannot be read is reported, and the rest still come.

    `failures` has the message for each path that could not be read or written.
    """

    def __init__(self, options: Namespace, *, with_includers: bool = False) -> None:
        self._options = options
        self._with_includers = with_includers
        self.failures: dict[str, str] = {}
        self.is_stdin = options.paths == [STDIN]
        every = list(dict.fromkeys(name for known in LANGUAGES.values() for name in known.dialects))
        for dialect in (options.dialect, options.default_dialect):
            if dialect and dialect not in every and not options.language:
                raise UsageError(
                    _no_dialect(f"there is no dialect {dialect}: use {listed(every)}", dialect, every)
                )

    def __iter__(self) -> Iterator[Loaded]:
        paths: dict[str, str] = {}
        if not self._options.quiet:
            progress.start()
        for given in (match for pattern in self._options.paths for match in _matches(pattern)):
            for path in self._search(given) if os.path.isdir(given) and given != STDIN else [given]:
                paths.setdefault(file_identity(path), path)
                progress.show(f"searching: {len(paths)} found")
        if self._with_includers:
            paths = dict(self._includers(paths)) | paths
        elif not paths and not self.failures:
            say("found no programs")
        for number, path in enumerate(sorted(paths.values(), key=_is_header), 1):
            progress.show(f"[{number}/{len(paths)}] {path}")
            try:
                yield load(path, self._options)
            except UsageError as error:
                self.report(error, path)
        progress.stop()

    def report(self, error: Exception, path: str) -> None:
        self.failures[path] = str(error)
        say(str(error))

    def _search(self, folder: str) -> Iterator[str]:
        from pentaglot_server.discovery import FolderSearch  # Only folders pay for importing pathspec.

        for path in FolderSearch(folder, on_error=self._unlisted, read_settings=settings_in):
            language = language_of(path)
            if language and self._options.language in (None, language.id):
                yield path

    def _includers(self, files: Container[str]) -> Iterator[tuple[str, str]]:
        """The other programs below the current folder that include one of `files`, or a missing file."""
        for path in self._search(os.curdir):
            language = language_of(path)
            if language and language.has_includes and not language.is_header(path):
                with suppress(UsageError):
                    analysis = load(path, self._options).analysis
                    if any(file_identity(source.path) in files for source in analysis.model.sources) or any(
                        found.code == rules.MISSING_INCLUDE.code for found in analysis.compile_errors
                    ):
                        yield file_identity(path), path

    def _unlisted(self, error: OSError) -> None:
        if os.path.isdir(error.filename):
            self.report(UsageError(f"cannot read {error.filename}: {error.strerror}"), error.filename)


def _matches(pattern: str) -> list[str]:
    """Expands the wildcards that a shell left alone: quoted ones, and all of them on Windows."""
    if os.path.lexists(pattern) or not any(sign in pattern for sign in "*?["):
        return [pattern]
    from glob import glob

    return sorted(path for path in glob(pattern, recursive=True) if language_of(path)) or [pattern]


def _is_header(path: str) -> bool:
    language = language_of(path)
    return language is not None and language.is_header(path)
