import os

import pytest

from pentaglot_analyzers.api.registry import LANGUAGES
from pentaglot_server.cli.commands.shell_session import ShellSession
from support.command import DEADLINE, in_terminal, pentaglot

# In each: set a variable, print it, fail while changing it, then change and print it.
SESSIONS = {
    "snowflake": "12 01 5\n03 00 01\n12 02 0\n33 01 02\n37 01\n03 00 01\n",
    "granite": ":>5,n\n:!n\n:^n:dn,0,n\n:^n:!n\n",
    "pongo": "short n =\n5;\nprintln n\nn = 9; n = n / 0;\nn = n + 1; println n;\n",
    "knl": "var n;\n5 n $;\nif 1 then\nprint n;\nend\n9 n $; 0 1 /;\nn @ 1 + n $; print n\n",
    "b4": (
        "def next(u16 a) -> u16\n  let u16 b = a + 1\n  return b\n\n"
        "let u16 n = 5\nsys.print_u16(n)\nn = nothing\nsys.print_u16(next(n))\n"
    ),
}


@pytest.mark.parametrize("language", SESSIONS)
def test_state_is_kept_and_an_error_costs_only_its_entry(language):
    done = pentaglot("shell", "--language", language, stdin=SESSIONS[language])
    assert (done.returncode, done.stdout, done.stderr.count("error:")) == (0, "5\n6\n", 1)


def test_an_error_is_placed_among_the_entries():
    done = pentaglot("shell", "--language", "granite", stdin=":>1,a\n:>2,b\n:!a:!c\n")
    assert done.stderr.startswith("<shell>:3:4: error")


def test_input_and_random_numbers_are_not_drawn_again():
    entries = "short a = input;\n7\nshort b = rand;\nprintln b;\nprintln b;\nprintln a;\n"
    first, second, typed = pentaglot("shell", "--language", "pongo", stdin=entries).stdout.split()
    assert (first, typed) == (second, "7")


def test_a_jump_back_to_an_earlier_entry_loops():
    entries = ":>0,i\n:@top\n:^i:!i\n:-top,i,3\n:!i\n"
    assert pentaglot("shell", "--language", "granite", stdin=entries).stdout == "1\n2\n3\n3\n"


@pytest.mark.parametrize(
    ("language", "entries", "output"),
    [
        ("pongo", "short a = 010;\nprintln (1);\nprintln a;\n", "10\n"),
        ("b4", "global u16 g\ng = 2 ^ 3\nlet u16 b = 1\nsys.print_u16(g)\n", "8\n"),
        ("snowflake", "12 1 5\n20 7\n37 1\n01 7\n03 0 1\n", "6\n"),
    ],
)
def test_an_entry_cannot_change_what_earlier_ones_did(language, entries, output):
    done = pentaglot("shell", "--language", language, stdin=entries)
    assert (done.stdout, done.stderr.count("changes-the-past")) == (output, 1)


def test_the_dialect_may_settle_later():
    entries = "short a = 1;\nprintln (a + 1) * 2;\n"
    assert pentaglot("shell", "--language", "pongo", stdin=entries).stdout == "4\n"


def test_a_failing_expression_is_not_called_a_wrong_statement():
    done = pentaglot("shell", "granite", stdin=":>1,total\ntotl + 1\n")
    assert done.stderr == "pentaglot: No variable `totl` has a value here. Did you mean `total`?\n"


def test_commands_and_exit():
    entries = ":>1,a\n.reset\n:>hi,b\n.vars\n.list\n:~\n:!b\n"
    assert pentaglot("shell", "--language", "granite", stdin=entries).stdout == "b = hi (string)\n:>hi,b\n"


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_history_and_completion_in_a_terminal(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path))
    with in_terminal("shell", "--language", "granite") as terminal:
        for keys, shown in ((":>40,n\n", "\n"), (":^n:!n\n", "41"), ("\x10\n", "42")):
            terminal.read_through("granite> ")
            terminal.type(keys)
            terminal.read_through(shown)
        terminal.read_through("granite> ")
        terminal.type("\x04")
        assert terminal.process.wait(DEADLINE) == 0
    with in_terminal("shell", "granite") as terminal:
        for keys, shown in (("\x10\x10\n", ">40,n"), (".va\t\n", "n = 40")):
            terminal.read_through("granite> ")
            terminal.type(keys)
            terminal.read_through(shown)


@pytest.mark.parametrize("language", LANGUAGES.values(), ids=LANGUAGES)
def test_what_the_greeting_suggests_prints_a_value(language):
    done = pentaglot("shell", language.id, stdin="\n".join(language.first_entries))
    assert (done.stdout, done.stderr) == ("42\n", "")


@pytest.mark.parametrize(
    ("language", "entries", "values"),
    [
        ("snowflake", "02 01 count|12 01 5|count|@01 * 2", "5|10"),
        ("granite", ":>5,n|n|n + 1|:!n", "5|6|5"),
        ("pongo", "short n = 5|n = 6|n|n + 1;|n > 1|32767 - n", "6|7|-1|32761"),
        ("knl", "var n; 5 n $|n|1 2|+|9;|n $|n", "5|2|3|9"),
        ("b4", 'let s16 n = -3|n * 2|1 - 2|-1|70000 + 1|n < 0|"hi"', "-6|65535|-1|70001|true|hi"),
        ("b4", "def twice(s16 a) -> s16|  return a * 2||twice(-4)|sys.print_u16(1)", "-8|1"),
    ],
)
def test_an_expression_prints_its_value(language, entries, values):
    done = pentaglot("shell", language, stdin=entries.replace("|", "\n"))
    assert (done.stdout.split(), done.stderr) == (values.split("|"), "")


@pytest.mark.parametrize(
    ("language", "entry", "line", "grown"),
    [
        ("pongo", "short total = 1;", "println to", "println total"),
        ("knl", "var total;", "1 to", "1 total"),
        ("granite", ":>1,total", ":!to", ":!total"),
        ("b4", "let u16 total = 1", "sys.print_st", "sys.print_string"),
        ("snowflake", "12 07 1", "37 0", "37 07"),
    ],
)
def test_completion(language, entry, line, grown):
    session = ShellSession(LANGUAGES[language], None, 0)
    session.enter(entry + "\n")
    assert grown in session.completions("", line)


@pytest.mark.parametrize(
    ("language", "unfinished"), [("pongo", "short b =\n"), ("knl", "if 1 then\n"), ("b4", "if true\n")]
)
def test_dot_commands_work_inside_an_unfinished_entry(language, unfinished):
    entries = f"help\n{unfinished}.help\n.reset\n{unfinished}.quit\nnever read\n"
    done = pentaglot("shell", "--language", language, stdin=entries)
    assert (done.returncode, done.stdout.count("`.vars` shows"), done.stderr) == (0, 2, "")


def test_a_message_counts_lines_as_they_were_typed():
    entries = "let u16 a = 1\nlet u16 b = 2\nlet u16 c = 3\nif a == 1\na = 2\n"
    assert "The `if` on line 4 " in pentaglot("shell", "--language", "b4", stdin=entries).stderr
