"""Settings, from `pentaglot.toml` and from the editor. A bad one gives a message and is ignored."""

from __future__ import annotations

import os
from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

from pentaglot_analyzers.api.registry import LANGUAGES, Language, all_rules
from pentaglot_analyzers.base.messages import did_you_mean, listed, quote
from pentaglot_analyzers.diagnostics.diagnostic import Severity
from pentaglot_analyzers.text.files import UnreadableFile, read_source
from pentaglot_analyzers.text.paths import absolute_path

FILE_NAME = "pentaglot.toml"
SECTIONS = (
    "dialects",
    "severities",
    "inlayHints",
    "exclude",
    "workspaceDiagnostics",
    "trialRun",
    "liveValues",
)
_AUTOMATIC = "auto"
_SEVERITIES: dict[str, Severity | None] = {**{s.label: s for s in Severity}, "off": None}


class Settings(NamedTuple):
    """The settings from one source, or several merged, with a message for each one that was ignored."""

    dialects: Mapping[str, str] = MappingProxyType({})
    severities: Mapping[str, Severity | None] = MappingProxyType({})
    inlay_hints: Mapping[str, bool] = MappingProxyType({})
    exclude: tuple[str, ...] = ()
    workspace_diagnostics: bool | None = None
    trial_run: bool | None = None
    live_values: bool | None = None
    problems: tuple[str, ...] = ()

    def dialect_for(self, language: Language, forced: str | None, default: str | None) -> str | None:
        """The first that is given of `forced`, the setting and `default`. None leaves it to detection."""
        return forced or self.dialects.get(language.id) or default or None

    def overridden_by(self, other: Settings) -> Settings:
        return Settings(
            {**self.dialects, **other.dialects},
            {**self.severities, **other.severities},
            {**self.inlay_hints, **other.inlay_hints},
            self.exclude + other.exclude,
            _latest(self.workspace_diagnostics, other.workspace_diagnostics),
            _latest(self.trial_run, other.trial_run),
            _latest(self.live_values, other.live_values),
            self.problems + other.problems,
        )


def _latest(first: bool | None, second: bool | None) -> bool | None:
    return first if second is None else second


def no_such_dialect(language: Language, name: str) -> str:
    advice = f"use {listed(language.dialects)}" if language.dialects else "it has none"
    return f"{language.title} has no dialect {name}: {advice}"


def settings_file_for(path: str) -> str | None:
    """The nearest `pentaglot.toml` in or above a program's folder."""
    folder = os.path.dirname(absolute_path(path))
    while not os.path.isfile(candidate := os.path.join(folder, FILE_NAME)):
        folder, below = os.path.split(folder)
        if not below:
            return None
    return candidate


def settings_for(path: str) -> Settings:
    file = settings_file_for(path)
    return Settings() if file is None else read_settings(file)


def read_settings(file: str) -> Settings:
    import tomllib  # Most runs have no settings file, and start sooner without this.

    try:
        table = tomllib.loads(read_source(file).text)
    except (UnreadableFile, tomllib.TOMLDecodeError, RecursionError) as error:
        return Settings(problems=(f"{file} is ignored: {error}",))
    settings = parse_settings(table, file)
    unknown = tuple(f"{file}: {_unknown('section', key, SECTIONS)}" for key in table if key not in SECTIONS)
    return settings._replace(problems=unknown + settings.problems)


def parse_settings(table: object, origin: str) -> Settings:
    """Reads the sections that a settings file and the editor's `pentaglot.*` have in common."""
    problems: list[str] = []

    given = table if isinstance(table, dict) else {}

    def section(name: str) -> Mapping[str, object]:
        found = given.get(name)
        if found is not None and not isinstance(found, dict):
            problems.append(f"{name} must be a table of names and values.")
        return found if isinstance(found, dict) else {}

    return Settings(
        _dialects(section("dialects"), problems),
        _severities(section("severities"), problems),
        _inlay_hints(section("inlayHints"), problems),
        _exclude(given.get("exclude"), problems),
        _switch("workspaceDiagnostics", given, problems),
        _switch("trialRun", given, problems),
        _switch("liveValues", given, problems),
        tuple(f"{origin}: {problem}" for problem in problems),
    )


def _dialects(table: Mapping[str, object], problems: list[str]) -> dict[str, str]:
    dialects = {}
    known = tuple(language.id for language in LANGUAGES.values() if language.dialects)
    for language, value in table.items():
        if language not in known:
            problems.append(_unknown("language with dialects", language, known))
        elif str(value) in (choices := LANGUAGES[language].dialects):
            dialects[language] = str(value)
        elif value not in (_AUTOMATIC, None):
            problems.append(f"dialects.{language} must be {listed([*choices, _AUTOMATIC])}.")
    return dialects


def _severities(table: Mapping[str, object], problems: list[str]) -> dict[str, Severity | None]:
    if not table:
        return {}

    severities = {}
    codes = tuple(all_rules())
    for code, value in table.items():
        if code not in codes:
            problems.append(_unknown("diagnostic code", code, codes))
        elif isinstance(value, str) and value in _SEVERITIES:
            severities[code] = _SEVERITIES[value]
        else:
            problems.append(f"severities.{code} must be {listed(list(_SEVERITIES))}.")
    return severities


def _inlay_hints(table: Mapping[str, object], problems: list[str]) -> dict[str, bool]:
    shown = {}
    kinds = tuple(kind for language in LANGUAGES.values() for kind in language.hint_kinds)
    for kind, value in table.items():
        if kind not in kinds:
            problems.append(_unknown("kind of inlay hint", kind, kinds))
        elif isinstance(value, bool):
            shown[kind] = value
        else:
            problems.append(f"inlayHints.{kind} must be true or false.")
    return shown


def _exclude(patterns: object, problems: list[str]) -> tuple[str, ...]:
    if isinstance(patterns, list) and all(isinstance(pattern, str) for pattern in patterns):
        return tuple(patterns)
    if patterns is not None:
        problems.append('exclude must be a list of patterns, such as ["build/", "*.old.k"].')
    return ()


def _switch(name: str, table: Mapping[str, object], problems: list[str]) -> bool | None:
    value = table.get(name)
    if value is None or isinstance(value, bool):
        return value
    problems.append(f"{name} must be true or false.")
    return None


def _unknown(what: str, name: str, known: tuple[str, ...]) -> str:
    return f"{quote(name)} is not a {what}.{did_you_mean(name, known)}"
