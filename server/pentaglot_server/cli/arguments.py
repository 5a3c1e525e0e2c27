"""The commands and their options."""

from __future__ import annotations

import os
import sys
from argparse import SUPPRESS, ArgumentParser, ArgumentTypeError, Namespace, RawDescriptionHelpFormatter
from collections.abc import Sequence

from pentaglot_analyzers.api.registry import LANGUAGES, language_of
from pentaglot_server import __version__
from pentaglot_server.cli.usage import STDIN, Parser, command_first, welcome

_LARGEST_COUNT = 10**18


def parse_arguments(arguments: Sequence[str] | None) -> Namespace:
    words = sys.argv[1:] if arguments is None else arguments
    if not words:
        print(welcome(), end="")
        raise SystemExit
    parser = Parser(
        prog="pentaglot",
        usage="pentaglot COMMAND [options]\n       pentaglot FILE [options]",
        description="Run, check, format and debug programs in five small languages.",
        epilog=_epilog(),
        formatter_class=RawDescriptionHelpFormatter,
    )
    parser.add_argument("-V", "--version", action="version", version=f"pentaglot {__version__}")
    commands = parser.add_subparsers(
        prog="pentaglot", dest="command", required=True, metavar="COMMAND", title="commands"
    )

    def command(name: str, summary: str) -> ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary[0].upper() + summary[1:] + ".")

    _run(command("run", "run a program; `pentaglot FILE` does the same"))
    _check(command("check", "find mistakes before a run"))
    _show(command("show", "print a program's readable listing, or its flow graph"))
    _format(command("format", "rewrite the layout of files"))
    explain = command("explain", "say what a diagnostic code means")
    explain.add_argument("code", metavar="CODE", nargs="?", help="without it, list every code")
    shell = command("shell", "try a language at an interactive prompt")
    shell.add_argument("named", metavar="ID", nargs="?", help="the same as --language ID")
    _with_seed(_with_language(shell, by_extension=False))
    # Some editors add --stdio unasked.
    for name, summary in (("lsp", "language server"), ("dap", "debug adapter")):
        server = command(name, f"start the {summary} on standard input and output")
        server.add_argument("--stdio", action="store_true", help=SUPPRESS)
    options, extra = parser.parse_known_args(command_first(words, commands.choices))
    _settle(commands.choices[options.command], options, extra)
    return options


def _settle(parser: Parser, options: Namespace, extra: list[str]) -> None:
    """Checks and fills in what argparse cannot."""
    for word in extra:
        if "paths" not in options or (word.startswith("-") and word != STDIN):
            parser.refuse_extra(word)
        options.paths.append(word)  # argparse ends a list of paths at the first option.
    if "named" in options:
        if options.named and language_of(options.named):
            parser.refuse("the shell takes a language, not a file.", f" Try `pentaglot {options.named}`.")
        if options.named:
            options.language = parser.parse_args(["--language", options.named]).language
        if not options.language:
            parser.refuse("name a language,", f" as in `pentaglot shell pongo`: {', '.join(LANGUAGES)}.")
    if "stdin_filename" not in options:
        return
    paths = options.paths if "paths" in options else [options.file] if options.file else []
    if STDIN in paths or options.stdin_filename:
        if set(paths) - {STDIN} or getattr(options, "text_file", None):
            parser.refuse("a program on standard input cannot be given together with a file.")
        if not options.language and not options.stdin_filename:
            parser.refuse("`-` needs a language:", " add --language ID or --stdin-filename NAME.")
        paths = [STDIN]
    if "paths" in options:
        options.paths = paths or ([] if getattr(options, "includers", False) else [os.curdir])
    elif paths:
        options.file = paths[0]
    else:
        parser.refuse("missing FILE.")


def _epilog() -> str:
    lines = ["languages:"]
    for language in LANGUAGES.values():
        dialects = f"; dialects {', '.join(language.dialects)}" if language.dialects else ""
        lines.append(f"  {language.id:<11}{language.title} ({' '.join(language.extensions)}){dialects}")
    codes = ["  0  success", "  1  an error in the program", "  2  wrong usage or an unreadable file"]
    return "\n".join(
        [*lines, "", "exit codes:", *codes, "", "`pentaglot help COMMAND` lists a command's options."]
    )


def _with_language(parser: ArgumentParser, by_extension: bool = True) -> ArgumentParser:
    default = " (default: by the file's extension)" if by_extension else ""
    known = ", ".join(LANGUAGES)
    parser.add_argument("--language", metavar="ID", choices=LANGUAGES, help=known + default)
    parser.add_argument("--dialect", metavar="D", help="overrides pentaglot.toml and detection")
    parser.add_argument("--default-dialect", metavar="D", help="used if pentaglot.toml names none")
    return parser


def _with_file(parser: ArgumentParser) -> ArgumentParser:
    parser.add_argument("file", metavar="FILE", nargs="?", help="a program, or - for standard input")
    _with_stdin_filename(parser)
    parser.add_argument(
        "--text-file", metavar="PATH", help="take FILE's text from here, as for unsaved edits"
    )
    parser.add_argument(
        "--unsaved",
        metavar=("INCLUDED", "PATH"),
        nargs=2,
        action="append",
        default=[],
        help="the same for a file that is included; may be repeated",
    )
    return _with_language(parser)


def _with_paths(parser: ArgumentParser) -> None:
    parser.add_argument(
        "paths",
        metavar="PATH",
        nargs="*",
        help="a file, a folder to search (default: .), or - for standard input",
    )
    _with_stdin_filename(parser)
    parser.add_argument("-q", "--quiet", action="store_true", help="print only problems")
    _with_language(parser)


def _with_stdin_filename(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--stdin-filename", metavar="NAME", help="read standard input as if it were this file"
    )


def _with_seed(parser: ArgumentParser) -> None:
    parser.add_argument("--seed", metavar="N", type=int, help="make random numbers repeat")


def _run(parser: ArgumentParser) -> None:
    _with_seed(_with_file(parser))
    parser.add_argument("--max-steps", metavar="N", type=_count, help="fail after this many steps")
    parser.add_argument("--profile", action="store_true", help="print how often each line ran, to stderr")
    parser.add_argument("--coverage", metavar="OUT", help="save those counts as an LCOV tracefile")
    parser.add_argument("--no-native", action="store_true", help="run as generated Python alone")
    parser.add_argument("--screen", metavar="OUT", help="save the final screen as a .png or .pbm file")
    parser.add_argument(
        "--display", action="store_true", help="draw the screen in the terminal and take keys"
    )
    parser.add_argument(
        "--clock",
        metavar="N",
        type=_count,
        help="steps a second; 0 is full speed, which is the default without --display",
    )


def _show(parser: ArgumentParser) -> None:
    _with_file(parser).add_argument(
        "--format",
        metavar="F",
        choices=("text", "dot", "mermaid"),
        default="text",
        help="text (the listing, the default), or the flow graph as dot or mermaid",
    )


def _check(parser: ArgumentParser) -> None:
    _with_paths(parser)
    parser.add_argument(
        "--format",
        "--output-format",
        metavar="F",
        choices=("text", "concise", "json", "sarif"),
        default="text",
        help="text (the default), concise (a line each), json or sarif",
    )
    parser.add_argument("--run", action="store_true", help="add what a trial run finds")
    parser.add_argument("--fix", action="store_true", help="apply the safe fixes first")
    parser.add_argument("--exit-zero", action="store_true", help="succeed whatever is found")
    parser.add_argument("--strict", action="store_true", help="fail on warnings too")
    parser.add_argument(
        "--includers",
        action="store_true",
        help="also check the programs here that include one of the files, or a missing one",
    )


def _format(parser: ArgumentParser) -> None:
    _with_paths(parser)
    parser.add_argument("--check", action="store_true", help="write nothing; fail if a file would change")
    parser.add_argument("--diff", action="store_true", help="like --check, and print the changes")


def _count(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 40):
        raise ArgumentTypeError(f"{text!r} is not a whole number of 0 or more")
    return min(int(text), _LARGEST_COUNT)
