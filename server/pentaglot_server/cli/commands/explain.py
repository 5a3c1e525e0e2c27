"""`pentaglot explain`: the documentation of a diagnostic code."""

from __future__ import annotations

import sys
from argparse import Namespace
from shutil import get_terminal_size
from textwrap import fill, indent

from pentaglot_analyzers.api.registry import LANGUAGES, all_rules, language_of
from pentaglot_analyzers.base.messages import did_you_mean, quote
from pentaglot_analyzers.diagnostics.diagnostic import Rule
from pentaglot_server.cli.messages import SUCCEEDED, UsageError, emit
from pentaglot_server.cli.terminal.streams import is_terminal

_WIDTH = 88


def execute(options: Namespace) -> int:
    rules = all_rules()
    if options.code is None:
        width = max(map(len, rules))
        emit("".join(f"{code:<{width}}  {rules[code].summary}\n" for code in sorted(rules)))
        return SUCCEEDED
    rule = rules.get(options.code.strip("[]"))  # Diagnostics print it in brackets.
    if rule is None:
        advice = did_you_mean(options.code, rules) or " `pentaglot explain` lists them."
        if language_of(options.code):
            advice = f" For a file, try `pentaglot check {options.code}` or `pentaglot show`."
        raise UsageError(f"there is no diagnostic code {quote(options.code)}.{advice}")
    emit(
        explanation(rule, min(_WIDTH, get_terminal_size().columns - 1) if is_terminal(sys.stdout) else _WIDTH)
    )
    return SUCCEEDED


def explanation(rule: Rule, width: int = _WIDTH) -> str:
    parts = [
        fill(text, max(width, 20)) + "\n"
        for text in (f"{rule.code}: {rule.summary}", rule.why, rule_facts(rule))
    ]
    if rule.wrong:
        parts.append(f"Wrong ({LANGUAGES[rule.languages[0]].title}):\n\n{indent(rule.wrong, '    ')}")
        parts.append(f"Right:\n\n{indent(rule.right, '    ')}")
    return "\n".join(parts)


def rule_facts(rule: Rule) -> str:
    titles = [language.title for language in LANGUAGES.values() if language.id in rule.languages]
    fix = " `check --fix` mends the cases that are certain." if rule.has_safe_fix else ""
    return f"Severity: {rule.severity.label}. Languages: {', '.join(titles)}.{fix}"
