"""`show --format dot|mermaid`"""

import re
import shutil
import subprocess
from xml.etree import ElementTree

import pytest

from support.command import pentaglot

TEXTS = [
    'a"b\\',
    "\\N\\l",
    "<b>x</b>",
    "%% c",
    "end",
    "# #35; &amp;",
    "é😀",
    "`a` $$b$$",
    "direction TB",
    "{a|b}",
]
AWKWARD = "".join(f":@{text}\n:>{text},v\n" for text in TEXTS) + f":>\x01\x1b{'x' * 20_000},v\n"
WANTED = {*(f"{text}:" for text in TEXTS), *(f'v ← "{text}"' for text in TEXTS)}


def show(form, text):
    done = pentaglot("show", "-", "--language", "granite", "--format", form, stdin=text)
    assert done.returncode == 0, done.stderr
    return done


@pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")
def test_graphviz_shows_text_as_text():
    drawn = subprocess.run(["dot", "-Tsvg"], input=show("dot", AWKWARD).stdout.encode(), capture_output=True)
    assert (drawn.returncode, drawn.stderr) == (0, b"")
    assert {node.text for node in ElementTree.fromstring(drawn.stdout).findall(".//{*}text")} >= WANTED


def test_mermaid_gets_every_sign_of_its_own_as_a_code():
    labels = re.findall(r'^ *b\d+\["(.*)"\]$', show("mermaid", AWKWARD).stdout, re.MULTILINE)
    lines = [line for label in labels for line in label.split("<br>")]
    assert not any(re.search(r'["<&%`$\\:]|#\D|direction ', line) for line in lines)
    read = [re.sub(r"#(\d+);", lambda code: chr(int(code[1])), line) for line in lines]
    assert not any("$$" in line for line in read)
    assert {line.replace("\u2060", "") for line in read} >= WANTED


def test_a_graph_too_large_for_mermaid_is_cut_with_a_message():
    text = ":>0,i" + "".join(f":@l{n}:-l{n},i,0\n" for n in range(400))
    done = show("mermaid", text)
    assert 490 < done.stdout.count("-->") <= 500
    assert "of 402 blocks" in done.stderr
    assert show("dot", text).stdout.count(" -> ") == 801
