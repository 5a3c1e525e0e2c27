"""The shared features on each language's own facts."""

from pathlib import Path

import pytest
from lsprotocol import converters, types

from pentaglot_analyzers.api.registry import LANGUAGES
from pentaglot_analyzers.features.actions import safe_fix_edits, silencing_fix
from pentaglot_analyzers.features.calls import CallGraph
from pentaglot_analyzers.features.outline import outline
from pentaglot_analyzers.features.report import report
from pentaglot_analyzers.features.structure import folds
from pentaglot_analyzers.features.watching import inline_variables
from pentaglot_analyzers.text.source import apply_edits
from support.fixtures import analyse, at_cursor
from support.lsp_wire import about, codes, span

EXAMPLES = Path(__file__).parents[3] / "examples"
CONVERTER = converters.get_converter()
WHOLE_FILE = (
    *("documentSymbol", "foldingRange", "documentLink", "codeLens", "inlayHint", "inlineValue"),
    *("semanticTokens/full", "semanticTokens/range", "codeAction", "formatting"),
)
AT_CURSOR = (
    *("hover", "definition", "references", "documentHighlight", "selectionRange"),
    *("prepareCallHierarchy", "prepareRename", "rename", "completion", "signatureHelp"),
)
FUNCTIONS = """
    struct point
      u16 x
    def twice(u16 n) -> u16
      var u16 sum n + n
      $0return sum
    def main()
      var u16 got twice(twice(1))
      sys.print_u16(got)
    main()
"""


@pytest.mark.parametrize("language", LANGUAGES.values(), ids=LANGUAGES)
def test_every_request_has_a_valid_answer_in_a_half_written_example(server, language):
    longest = max(
        (EXAMPLES / language.id).glob(f"*{language.extension}"), key=lambda file: file.stat().st_size
    )
    text = longest.read_text(encoding="utf-8")[:1100]
    uri, lines = f"untitled:half-{language.id}", text.split("\n")
    server.open(uri, text, language.id)
    whole = span(0, 0, len(lines), 0)
    context = {"includeDeclaration": True, "diagnostics": [], "frameId": 1, "stoppedLocation": whole}
    questions = [(feature, 0, 0) for feature in WHOLE_FILE]
    questions += [(f, number, len(line) * 2 // 3) for number, line in enumerate(lines) for f in AT_CURSOR]
    answered = set()
    for feature, line, column in questions:
        method, options = f"textDocument/{feature}", {"tabSize": 2, "insertSpaces": True}
        params = about(uri, line, column, range=whole, newName="fresh", options=options)
        params |= {"positions": [params["position"]]}
        params |= {"context": context} if feature in ("references", "codeAction", "inlineValue") else {}
        response = server.exchange(method, params)
        if "error" in response:
            assert (feature[-5:], response["error"]["code"]) == ("ename", types.LSPErrorCodes.RequestFailed)
        elif CONVERTER.structure(response, types.METHOD_TO_TYPES[method][1]).result:
            answered.add(feature)
    assert answered >= {
        "hover",
        "definition",
        "references",
        "rename",
        "completion",
        "documentSymbol",
        "codeLens",
    }


@pytest.mark.parametrize(
    ("language", "text", "expected"),
    [
        ("snowflake", "02 01 count\n01 00 top\n12 02 5\n20 00", ["count", "top", "@02"]),
        ("granite", ":@top:>1,a:!b:<nowhere", ["top", "a", "b"]),
        ("pongo", "short n;\nlbl top;\ngoto nowhere;", ["n", "top"]),
        ("knl", "#const TEN 10\nvar n;\nlabel top;", ["TEN", "n", "top"]),
        ("b4", FUNCTIONS.replace("$0", ""), [("point", ["x"]), ("twice", ["n", "sum"]), ("main", ["got"])]),
    ],
)
def test_outline(language, text, expected):
    def names(entries):
        return [(e.symbol.name, names(e.children)) if e.children else e.symbol.name for e in entries]

    assert names(outline(analyse(language, text))) == expected


@pytest.mark.parametrize(
    ("language", "text", "expected"),
    [
        ("snowflake", ";; a\n;; b\n01 00 top\n37 01\n20 00\n", [(0, 1), (2, 4)]),
        ("pongo", "lbl top;\nprintln 1;\ngoto top;\n", [(0, 2)]),
        ("knl", "/* a\nb */\nthen\n  print 1;\nend\n", [(0, 1), (2, 4)]),
        ("b4", "def f()\n  if true\n    return\n\nf()\n", [(0, 2), (1, 2)]),
    ],
)
def test_folds(language, text, expected):
    assert [fold[:2] for fold in folds(analyse(language, text))] == expected


def test_calls_between_functions():
    def counts(calls):
        return {routine.symbol and routine.symbol.name: len(spans) for routine, spans in calls.items()}

    graph = CallGraph(at_cursor("b4", FUNCTIONS)[0])
    routines = {symbol.name: routine for symbol, routine in graph.routines.items()}
    assert counts(graph.callers(routines["twice"])) == {"main": 2}
    assert counts(graph.callees(routines["main"])) == {"twice": 2}
    assert counts(graph.callers(routines["main"])) == {None: 1}


def test_inline_values_keep_to_the_stopped_function():
    analysis, stop = at_cursor("b4", FUNCTIONS)

    def shown(line):
        found = inline_variables(analysis, analysis.source, range(99), stop._replace(line=line))
        return [place.symbol.name for place in found]

    assert (shown(stop.line), shown(7), shown(8)) == (["n", "sum", "n", "sum"], ["got", "got"], [])


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("snowflake", "01 00 idle\n12 01 5\n"),
        ("granite", ":@idle:>1,a\n"),
        ("pongo", "lbl idle; short n;\n"),
        ("knl", "then\n  label idle; var n;\nend\n"),
        ("b4", "def f()\n  var u16 n 1\nf()\n"),
    ],
)
def test_silencing_one_code_after_another(language, text):
    analysis = analyse(language, text)
    assert report(analysis)
    for left in range(len(report(analysis)), 0, -1):
        fix = silencing_fix(analysis, report(analysis)[0])
        analysis = analysis.revised(apply_edits(analysis.source, fix.edits))
        assert len(report(analysis)) == left - 1


@pytest.mark.parametrize("fixed", ["a\nb", "b\n", "a\n\nb\n", "", "a\nb\nb\n", "x\na\nb\ny"])
def test_fixing_all_gives_the_fixed_text_when_lines_come_and_go(monkeypatch, fixed):
    analysis = analyse("granite", "a\r\nb\r\n")
    mended = analyse("granite", fixed)
    monkeypatch.setattr("pentaglot_analyzers.features.actions.apply_safe_fixes", lambda *_: (mended, 1))
    assert apply_edits(analysis.source, safe_fix_edits(analysis, {})).text == fixed.replace("\n", "\r\n")


def test_a_comment_of_several_lines_is_one_token_a_line(server):
    server.open("untitled:comment", "/* a\n\nbc */", "knl")
    data = server.ask("textDocument/semanticTokens/full", about("untitled:comment"))["data"]
    assert [data[:3], data[5:8], data[10:]] == [[0, 0, 4], [2, 0, 5], []]


def test_the_dialect_of_a_settings_file(server, tmp_path):
    uri = (tmp_path / "a.pgo").as_uri()
    assert codes(server.open(uri, "lbl top;\nif rand > 0 goto top;\n")) == []
    (tmp_path / "pentaglot.toml").write_text('[dialects]\npongo = "classic"\n')
    server.notify("workspace/didChangeWatchedFiles", {"changes": []})
    assert "wrong-dialect" in codes(server.published(uri))
    server.close(uri)
    server.published(uri)
