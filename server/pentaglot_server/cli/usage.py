"""What a command line means when it names no command, and what to say when it is mistyped."""

from __future__ import annotations

import os
from argparse import Action, ArgumentParser, HelpFormatter
from collections.abc import Collection, Sequence
from contextlib import suppress
from typing import Any, NoReturn

from pentaglot_analyzers.api.registry import LANGUAGES, language_of
from pentaglot_analyzers.base.messages import did_you_mean, listed, nearest_name, quote
from pentaglot_server.cli.messages import UsageError

STDIN = "-"
WELCOME = """\
Pentaglot runs, checks, formats and debugs programs in five small languages:
{languages}

Things to try:
  pentaglot shell pongo   try a language at a prompt
  pentaglot FILE          run a program (- is standard input)
  pentaglot check         find mistakes in this folder
  pentaglot format        tidy the layout in this folder
  pentaglot explain CODE  read about a diagnostic
  pentaglot help          list every command
"""
# What other tools call our commands and options.
_ELSEWHERE = {
    "fmt": "format", "lint": "check", "fix": "check --fix", "repl": "shell", "rule": "explain",
    "server": "lsp", "exec": "run", "list": "show", "--dry-run": "--check",
}  # fmt: skip
_IN_SETTINGS = {"--select": "[severities]", "--ignore": "[severities]", "--exclude": "`exclude`"}
_OWN_OPTIONS = ("-h", "--help", "-V", "--version")


class Parser(ArgumentParser):
    """A parser whose errors are short, and name what was probably meant."""

    def add_argument(self, *names: str, **options: Any) -> Action:
        # argparse makes a formatter for each argument, and one with no width imports shutil to find one.
        usual = self.formatter_class
        self.formatter_class = lambda prog: HelpFormatter(prog, width=80)
        try:
            return super().add_argument(*names, **options)
        finally:
            self.formatter_class = usual

    def error(self, message: str) -> NoReturn:
        self.refuse(message.replace("the following arguments are required:", "missing") + ".")

    def refuse(self, message: str, advice: str = "") -> NoReturn:
        raise UsageError(message + (advice or f" See `{self.prog} --help`."))

    def refuse_extra(self, word: str) -> NoReturn:
        if not word.startswith("-"):
            self.refuse(f"{quote(word)} is one argument too many.")
        name = word.partition("=")[0]
        if name in _IN_SETTINGS:
            self.refuse(f"there is no option {name}.", f" Set {_IN_SETTINGS[name]} in pentaglot.toml.")
        known = [option for action in self._actions for option in action.option_strings]
        meant = _ELSEWHERE.get(name) or nearest_name("--" + name.lstrip("-"), known) or f"-{name}"
        advice = f" Did you mean {quote(meant)}?" if meant in known else ""
        self.refuse(f"`{self.prog}` has no option {quote(name)}.", advice)

    def _check_value(self, action: Action, value: str) -> None:
        if action.choices is not None and value not in action.choices:
            choices = list(action.choices)
            name = action.option_strings[0] if action.option_strings else action.dest
            advice = _language_meant(value, choices) or did_you_mean(value, choices)
            self.refuse(f"{name} cannot be {quote(value)}.", f"{advice} Use {listed(choices)}.")


def welcome() -> str:
    return WELCOME.format(languages="\n".join(f"  {k.title:<12}{k.extension}" for k in LANGUAGES.values()))


def command_first(words: Sequence[str], commands: Collection[str]) -> list[str]:
    """The same command line, starting with its command or with an option of `pentaglot` itself."""
    first, *rest = words
    if first == "help":
        return [*command_first(rest, commands)[:1], "--help"] if rest and rest[0] != "help" else ["--help"]
    if first == "version":
        return ["--version"]
    if first in commands or any(option.startswith(first) for option in _OWN_OPTIONS if first.strip("-")):
        return list(words)
    if first.startswith("-"):
        if not rest and (advice := did_you_mean(first, _OWN_OPTIONS)):
            raise UsageError(f"there is no option {quote(first)}.{advice}")
        at = next((index for index, word in enumerate(words) if word in commands), None)
        return ["run", *words] if at is None else [words[at], *words[:at], *words[at + 1 :]]
    if "." in first or os.sep in first or os.path.exists(first):
        return ["run", *words]
    if first == "debug":
        raise UsageError("the debugger runs in an editor: press F5 in VS Code, or :PentaglotDebug in Neovim")
    meant = f"shell {first}" if first in LANGUAGES else _ELSEWHERE.get(first)
    advice = f" Did you mean {quote(meant)}?" if meant else did_you_mean(first, [*commands, "help"])
    advice = advice or file_meant(first) or " `pentaglot help` lists the commands."
    raise UsageError(f"there is no command or file {quote(first)}.{advice}")


def file_meant(path: str) -> str:
    """A question that names the program or folder most like a missing one, or nothing."""
    folder, name = os.path.split(path)
    with suppress(OSError, ValueError):
        entries = sorted(os.scandir(folder or os.curdir), key=lambda entry: entry.name)
        names = [entry.name for entry in entries if language_of(entry.name) or entry.is_dir()]
        stem = os.path.splitext(name)[0]
        same_stem = (other for other in names if os.path.splitext(other)[0] == stem and other != name)
        if meant := next(same_stem, None) or nearest_name(name, names):
            return f" Did you mean `{os.path.join(folder, meant)}`?"
    return ""


def _language_meant(word: str, choices: Collection[str]) -> str:
    """People also call a language by its title or its extension."""
    for language in LANGUAGES.values():
        names = (language.title.lower(), language.id)
        is_start = bool(word) and any(name.replace(" ", "").startswith(word.lower()) for name in names)
        if language.id in choices and (is_start or language is language_of(f"a.{word}")):
            return f" Did you mean {quote(language.id)}?"
    return ""
