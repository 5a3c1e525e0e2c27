"""An installed Pentaglot runs, serves and debugs outside the checkout.

PENTAGLOT_PYTHONS may list more interpreters to try, separated as in PATH.
"""

import json
import os
import subprocess
import sys
import zipfile

import pytest

from support.command import DEADLINE
from support.running import EXAMPLES, ROOT

pytestmark = pytest.mark.packaging
PYTHONS = [sys.executable, *filter(None, os.environ.get("PENTAGLOT_PYTHONS", "").split(os.pathsep))]


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    subprocess.run([sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "-w", folder, ROOT], check=True)
    return next(folder.glob("pentaglot-*.whl"))


def converse(command, messages, until, folder):
    """Sends the messages, and gives the first answer that `until` accepts."""
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, cwd=folder) as process:
        for message in messages:
            body = json.dumps(message).encode()
            process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        process.stdin.flush()
        while True:
            headers = b"".join(iter(lambda: process.stdout.readline().strip(), b""))
            length = int(headers.removeprefix(b"Content-Length: ").partition(b"C")[0])
            if until(answer := json.loads(process.stdout.read(length))):
                process.communicate(timeout=DEADLINE)
                return answer


def test_the_wheel_holds_the_three_packages_and_the_licence(wheel):
    names = zipfile.ZipFile(wheel).namelist()
    packages = {name.split("/")[0] for name in names if ".dist-info" not in name}
    assert packages == {"pentaglot_analyzers", "pentaglot_interpreters", "pentaglot_server"}
    assert any(name.endswith("LICENSE") for name in names)


@pytest.mark.parametrize("python", PYTHONS)
@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_installed(python, origin, wheel, tmp_path):
    subprocess.run([python, "-m", "venv", tmp_path / "env"], check=True)
    scripts = tmp_path / "env" / ("Scripts" if os.name == "nt" else "bin")
    package = wheel if origin == "wheel" else f"git+{ROOT.as_uri()}"
    subprocess.run([scripts / "python", "-m", "pip", "install", "-q", package], check=True)
    pentaglot = scripts / "pentaglot"

    for example in EXAMPLES:
        if example.path.stem == "hello":
            (tmp_path / example.path.name).write_bytes(example.path.read_bytes())
            assert (
                b"hello"
                in subprocess.check_output([pentaglot, "run", example.path.name], cwd=tmp_path).lower()
            )

    document = {"uri": "untitled:1", "languageId": "snowflake", "version": 1, "text": "20 07\n"}
    opening = [
        {"id": 1, "method": "initialize", "params": {"processId": None, "capabilities": {}}},
        {"method": "initialized", "params": {}},
        {"method": "textDocument/didOpen", "params": {"textDocument": document}},
    ]
    published = converse(
        [pentaglot, "lsp"],
        [{"jsonrpc": "2.0", **message} for message in opening],
        lambda answer: answer.get("method") == "textDocument/publishDiagnostics",
        tmp_path,
    )
    assert [found["code"] for found in published["params"]["diagnostics"]] == ["undefined-label"]

    launch = {"program": str(tmp_path / "hello.sn"), "stopOnEntry": True}
    requests = [("initialize", {"adapterID": "pentaglot"}), ("launch", launch), ("configurationDone", {})]
    stopped = converse(
        [pentaglot, "dap"],
        [{"seq": n, "type": "request", "command": c, "arguments": a} for n, (c, a) in enumerate(requests, 1)],
        lambda answer: answer.get("event") in ("stopped", "terminated"),
        tmp_path,
    )
    assert stopped["body"]["reason"] == "entry"
