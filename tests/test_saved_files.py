"""A file as people save it gives the same result as a clean one."""

import codecs
from itertools import cycle

import pytest

from pentaglot_analyzers.features.formatting import format_edits
from pentaglot_analyzers.features.report import report
from pentaglot_analyzers.text.source import apply_edits
from support.running import Case, finish, start

PROGRAMS = {
    "sn": ";; café\n14 01 déjà vu\n03 00 01\n\n20 09\n",
    "granite": ":0 café\n:>déjà vu,x\n:!x\n\n:@unused\n",
    "pgo": '# café\nprintln\n  "déjà vu";\n\nlbl unused;\n',
    "k": '#const N 1\n/* café\n */ print "déjà vu"; // é\n\nlabel unused;\n',
    "b4": '// café\nif true\n  sys.print_string("deja vu")\n\nvar u16 unused\n###\n1\n###\n',
}


def mixed_endings(text):
    endings = cycle(["\r\n", "\n", "\r"])
    return "".join(line + next(endings) for line in text.splitlines()).encode()


FORMS = {
    "utf-8 with a mark": lambda text: codecs.BOM_UTF8 + text.encode(),
    "utf-16-le": lambda text: codecs.BOM_UTF16_LE + text.replace("\n", "\r\n").encode("utf-16-le"),
    "utf-16-be": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "mixed endings": mixed_endings,
    "no final newline": lambda text: text.rstrip().encode(),
    "blank lines at the end": lambda text: (text + "\n \n\n").encode(),
}


def results(path, data):
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(data)
    analysis = Case(path).analysis()
    return (
        finish(*start(analysis)).stdout,
        [(found.code, found.span[1:]) for found in report(analysis)],
        analysis.listing().rstrip(),
        "\n".join(apply_edits(analysis.source, format_edits(analysis)).lines).rstrip(),
    )


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("extension", PROGRAMS)
def test_same_result(tmp_path, extension, form):
    text = PROGRAMS[extension]
    clean = results(tmp_path / f"clean.{extension}", text.encode())
    assert (clean[0][-3:], len(clean[1])) == ("vu\n", 1)
    assert results(tmp_path / "my é folder" / f"A B.{extension.upper()}", FORMS[form](text)) == clean
