"""Finds and reads the programs that a command names."""

from __future__ import annotations

import os
from argparse import Namespace
from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.files import Encoding, UnreadableFile, read_with_encoding, reader_with
from pentaglot_analyzers.languages import LANGUAGES, Language, language_of
from pentaglot_analyzers.paths import file_identity
from pentaglot_analyzers.source import Source
from pentaglot_analyzers.wording import listed
from pentaglot_server.cli.messages import UsageError, complain, say
from pentaglot_server.settings import Settings, read_settings, settings_file_for


class Loaded(NamedTuple):
    analysis: Analysis
    encoding: Encoding
    settings: Settings


def _read(path: str) -> tuple[Source, Encoding]:
    try:
        return read_with_encoding(path)
    except UnreadableFile as error:
        raise UsageError(f"cannot read {path}: {error}") from error


def load(
    path: str, options: Namespace, text_file: str | None = None, unsaved: Iterable[list[str]] = ()
) -> Loaded:
    source, encoding = _read(text_file or path)
    read = reader_with({included: _read(copy)[0].text for included, copy in unsaved})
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
    complain([*analysis.rejections, *analysis.notices])
    return None if analysis.rejections else analysis


def chosen_dialect(language: Language, options: Namespace, settings: Settings) -> str | None:
    dialect: str | None = options.dialect
    # With several files, a dialect is for those whose language has it.
    if dialect and dialect not in language.dialects and "paths" in options and not options.language:
        every = dict.fromkeys(name for known in LANGUAGES.values() for name in known.dialects)
        if dialect not in every:
            raise UsageError(f"there is no dialect {dialect}: use {listed(list(every))}")
        dialect = None
    dialect = dialect or settings.dialects.get(language.id) or options.default_dialect
    if dialect and dialect not in language.dialects:
        advice = f"use {listed(language.dialects)}" if language.dialects else "it has none"
        raise UsageError(f"{language.title} has no dialect {dialect}: {advice}")
    return dialect


def settings_near(path: str) -> Settings:
    return _settings_in(settings_file_for(path))


@cache
def _settings_in(file: str | None) -> Settings:
    settings = read_settings(file) if file else Settings()
    for problem in settings.problems:
        say(problem)
    return settings


class Programs:
    """The programs in files and folders. One that cannot be read is reported, and the rest still come."""

    def __init__(self, options: Namespace) -> None:
        self._options = options
        self.had_trouble = False

    def __iter__(self) -> Iterator[Loaded]:
        paths: dict[str, str] = {}
        for path in self._paths():
            paths.setdefault(file_identity(path), path)
        if not paths and not self.had_trouble:
            say("found no programs")
        for path in sorted(paths.values(), key=_is_header):
            try:
                yield load(path, self._options)
            except UsageError as error:
                self.report(error)

    def report(self, error: Exception) -> None:
        self.had_trouble = True
        say(str(error))

    def _paths(self) -> Iterator[str]:
        for given in self._options.paths:
            if not os.path.isdir(given):
                yield given
                continue
            from pentaglot_server.discovery import FolderSearch  # Only folders pay for importing pathspec.

            for path in FolderSearch(given, on_error=self._unlisted, read_settings=_settings_in):
                language = language_of(path)
                if language and self._options.language in (None, language.id):
                    yield path

    def _unlisted(self, error: OSError) -> None:
        if os.path.isdir(error.filename):
            self.report(UsageError(f"cannot read {error.filename}: {error.strerror}"))


def _is_header(path: str) -> bool:
    language = language_of(path)
    return language is not None and not path.lower().endswith(language.extensions[0])
