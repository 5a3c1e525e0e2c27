"""What the release at c971cb5 offered. Add to these lists with each release, and never take from them."""

import json
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import pentaglot_server
from pentaglot_server.cli.main import main
from pentaglot_server.processes import own_command
from support.command import DEADLINE, pentaglot
from support.dap_client import Client, debug
from support.lsp_wire import Wire, about, codes

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
LANGUAGES = {"snowflake": ".sn", "granite": ".granite", "pongo": ".pgo", "b4": ".b4", "knl": ".k"}
DIALECTS = {"pongo": ["classic", "b1"], "b4": ["classic", "1.5"], "knl": ["0.1", "0.2"]}
HINTS = ["mnemonics", "operations", "infix", "parameters"]
SETTINGS_1 = """
[dialects]
pongo = "auto"
b4 = "1.5"
knl = "0.2"

[severities]
unused-label = "error"
unused-variable = "off"
maybe-undefined = "warning"
shadowing = "info"
padded-number = "hint"

[inlayHints]
mnemonics = false
operations = false
infix = true
parameters = false
"""
FILES = {
    "a.granite": ":>1,a:!a\n",
    "warned.granite": ":> 1,a:!a\n",
    "broken.granite": ":q\n",
    "loop.granite": ":>1,a:@a:!a:<a\n",
    "spaced.granite": " :~\n",
    "a.k": '#include "h.kh"\n',
    "h.kh": 'print "saved";\n',
    "other.txt": 'print "unsaved";\n',
    "a.b4": "sys.print_u16(1)\n",
}


@pytest.fixture
def folder(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    return tmp_path


@pytest.mark.parametrize(
    ("command", "code", "output"),
    [
        ("--version", 0, "pentaglot "),
        ("run a.granite --seed 1 --max-steps 9 --clock 0", 0, "1\n"),
        ("run other.txt --language knl --dialect 0.1 --default-dialect 0.2", 0, "unsaved\n"),
        ("run a.k --text-file other.txt", 0, "unsaved"),
        ("run a.k --unsaved h.kh other.txt", 0, "unsaved"),
        ("run a.b4 --screen out.png --display", 2, ""),
        ("run a.b4 --screen out.pbm", 0, "1"),
        ("run loop.granite --max-steps 5", 1, "1\n"),
        ("run absent.k", 2, ""),
        ("show a.k --language knl --dialect 0.1 --text-file other.txt --unsaved h.kh h.kh", 0, "unsaved"),
        ("check a.granite warned.granite --format text --fix", 0, ""),
        ("check warned.granite --strict --language granite", 1, "[padded-number]"),
        ("check . --format sarif --dialect 0.1", 1, '"version": "2.1.0"'),
        ("format spaced.granite --check", 1, ""),
        ("format spaced.granite --diff", 1, "+:~"),
        ("format spaced.granite a.k --dialect 0.1", 0, ""),
        ("explain", 0, "syntax-error"),
        ("explain syntax-error", 0, "syntax-error"),
        ("shell --language knl --dialect 0.2 --default-dialect 0.1 --seed 1", 0, ""),
        ("lsp --stdio", 1, ""),
        ("dap --stdio", 0, ""),
    ],
)
def test_commands_flags_and_exit_codes(folder, command, code, output):
    done = pentaglot(*command.split(), cwd=folder)
    assert (done.returncode, output in done.stdout, "usage:" in done.stderr) == (code, True, False)


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
@pytest.mark.parametrize("code", [130, 141])
def test_exit_codes_of_ctrl_c_and_a_closed_pipe(folder, code):
    with subprocess.Popen(
        [*own_command(), "run", folder / "loop.granite"], stdout=subprocess.PIPE
    ) as process:
        process.stdout.read(1)
        if code == 130:
            process.send_signal(signal.SIGINT)
            process.stdout.read()
        process.stdout.close()
        assert process.wait(DEADLINE) == code


def test_json_keys(folder):
    (record,) = json.loads(pentaglot("check", "broken.granite", "--format", "json", cwd=folder).stdout)
    assert record.keys() >= {
        "file",
        "line",
        "column",
        "end_line",
        "end_column",
        "severity",
        "code",
        "message",
    }


def test_diagnostic_codes():
    listed = {line.split()[0] for line in pentaglot("explain").stdout.splitlines()}
    assert listed >= set((HERE / "codes.txt").read_text().split())


def test_python_names(folder):
    assert main(["check", str(folder / "broken.granite")]) == 1
    assert main(arguments=["check", str(folder / "a.granite")]) == 0
    assert re.match(r"\d+\.\d+", pentaglot_server.__version__)


def test_version_1_of_the_settings_file_and_of_ignore_comments(folder):
    (folder / "pentaglot.toml").write_text(SETTINGS_1)
    (folder / "a.granite").write_text(
        ":@a:>1,x\n:@b :0 pentaglot-ignore unused-label\n:0 pentaglot-ignore shadowing, unused-label\n:@c\n"
    )
    done = pentaglot("check", "a.granite", "--format", "json", cwd=folder)
    assert [(r["line"], r["severity"]) for r in json.loads(done.stdout)] == [(1, "error")]
    assert done.stderr == ""
    assert pentaglot("run", "a.k", cwd=folder).stdout == "saved"


def test_dialect_names(tmp_path):
    for language, dialects in DIALECTS.items():
        (path := tmp_path / f"empty{LANGUAGES[language]}").touch()
        assert [main(["format", str(path), "--language", language, "--dialect", d]) for d in dialects] == [
            0,
            0,
        ]


def test_language_server_names():
    commands = {f"pentaglot.{name}" for name in ("run", "debug", "showReferences", "applyEdit")}
    with Wire() as server:
        server.start()
        assert set(server.capabilities["executeCommandProvider"]["commands"]) >= commands
        assert codes(server.open("untitled:a", ":>1,a:!a:@b", "granite")) == ["unused-label"]
        assert server.ask("pentaglot/listing", about("untitled:a"))["text"]
        assert server.ask("pentaglot/evaluatable", about("untitled:a", 0, 7)).keys() >= {
            "range",
            "expression",
        }
        run = {"command": "pentaglot.run", "arguments": ["untitled:a", {"stdin": ""}]}
        result = server.ask("workspace/executeCommand", run)
        assert result.items() >= {"stdout": "1\n", "stderr": "", "exitCode": 0}.items()
        settings = {"pentaglot": {"severities": {"unused-label": "off"}}}
        server.notify("workspace/didChangeConfiguration", {"settings": settings})
        assert codes(server.published("untitled:a")) == []
    with Wire() as server:
        server.start(initializationOptions={"clientCommands": ["pentaglot.debug"], "trusted": False})
        assert "pentaglot.debug" not in server.capabilities["executeCommandProvider"]["commands"]
        server.open("untitled:a", ":>1,a:!a", "granite")
        assert server.ask("textDocument/codeLens", about("untitled:a")) == []


def test_version_1_of_launch_configurations(folder):
    with Client() as client:
        filters = client.initialize()["exceptionBreakpointFilters"]
        assert "warnings" in [one["filter"] for one in filters]
        client.launch(
            "other.txt",
            type="pentaglot",
            request="launch",
            cwd=str(folder),
            text='#include "h.kh"\n',
            unsaved={str(folder / "h.kh"): 'print "unsaved";'},
            language="knl",
            dialect="0.2",
            defaultDialect="0.1",
            seed=1,
            clock=0,
            stopOnEntry=True,
        )
        client.finish_configuration()
        client.stopped("entry")
        assert (client.run_to_end(), client.output()) == (0, "unsaved")
    with debug(folder, "a.pgo", "short n = input;\nprintln n;", stdin="7\n", noDebug=True) as client:
        assert (client.ended(), client.output()) == (0, "7\n")


def test_debug_adapter_names(folder):
    keys = {"width", "height", "pixels", "leds", "switches", "clock", "defaultClock"}
    with debug(folder, "a.b4", FILES["a.b4"], stopOnEntry=True, clock="default") as client:
        assert client.event("pentaglot/screen")["body"].keys() >= keys
        client.stopped("entry")
        client.ask("pentaglot/key", code="KeyA", down=True)
        client.ask("pentaglot/switches", row=0, value=5)
        client.ask("pentaglot/clock", clock=7)
        screen = client.ask("pentaglot/screen")
        assert (screen["switches"][0], screen["clock"]) == (5, 7)


def test_vs_code_names():
    offered = json.loads((ROOT / "vscode-extension/package.json").read_text("utf-8"))["contributes"]
    commands = ["run", "debug", "showListing", "showScreen", "restartServer", "showLog"]
    settings = ["python", "server", "severities"]
    settings += [f"dialects.{name}" for name in DIALECTS] + [f"inlayHints.{name}" for name in HINTS]
    assert {one["command"] for one in offered["commands"]} >= {f"pentaglot.{name}" for name in commands}
    assert offered["configuration"]["properties"].keys() >= {f"pentaglot.{name}" for name in settings}
    extensions = {(one["id"], name) for one in offered["languages"] for name in one.get("extensions", ())}
    assert extensions >= {*LANGUAGES.items(), ("knl", ".kh")}
    (debugger,) = offered["debuggers"]
    launch = {"program", "stopOnEntry", "language", "dialect", "seed", "cwd", "stdin", "clock"}
    assert debugger["type"] == "pentaglot"
    assert debugger["configurationAttributes"]["launch"]["properties"].keys() >= launch


@pytest.mark.editor
def test_neovim_names():
    script = (
        'require("pentaglot").setup(); io.write(table.concat(vim.fn.getcompletion("Pent", "command"), " "))'
    )
    command = ["nvim", "--clean", "--headless", "--cmd", "set rtp+=nvim", "-c", f"lua {script}", "-c", "quit"]
    names = subprocess.check_output(command, cwd=ROOT, text=True, timeout=DEADLINE).split()
    assert set(names) >= {"PentaglotRun", "PentaglotDebug", "PentaglotInstall"}


def test_pre_commit_hooks():
    hooks = re.findall(r"- id: (\S+)", (ROOT / ".pre-commit-hooks.yaml").read_text())
    assert set(hooks) >= {"pentaglot-check", "pentaglot-format"}
