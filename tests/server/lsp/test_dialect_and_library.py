"""A document's dialect with its reason, and the pages of the standard library."""

import os
import stat

import pytest

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.api.registry import LANGUAGES
from pentaglot_analyzers.text.source import Source
from pentaglot_server.uris import path_of
from support.lsp_editor import Document
from support.lsp_wire import Wire, about

B4 = LANGUAGES["b4"]
FAR_DOWN = "sys.vram.clear()\n" * 300


@pytest.mark.parametrize(
    ("name", "text", "dialect", "source", "reason"),
    [
        (
            "a.b4",
            "// var u16 a\n\nlet u16 n = 1",
            "1.5",
            "detected",
            "Line 3 uses `let`, which only 1.5 has.",
        ),
        ("a.b4", FAR_DOWN + "var u16 n 1", "classic", "detected", "Line 301 uses `var`,"),
        ("a.b4", "sys.print_u16(sys.random())", "1.5", "detected", "Line 1 uses `sys.random`,"),
        ("a.b4", "const u16 N = 1", "1.5", "detected", "Line 1 is written in a way that only 1.5 allows."),
        ("a.b4", "sys.vram.clear()", "classic", "default", "The default"),
        ("a.pgo", "# if\nshort n =\n(1);", "b1", "detected", "Line 3 uses `(`,"),
        ("a.pgo", "lbl a;\nshort n = a;", "b1", "detected", "Line 2 is written"),
        ("a.k", "print 1;", "0.1", "default", "The default"),
        ("a.sn", "00", None, "default", "Snowflake has no dialects."),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_the_dialect_and_its_reason(server, tmp_path, name, text, dialect, source, reason):
    uri = (tmp_path / name).as_uri()
    server.open(uri, text)
    found = server.ask("pentaglot/dialect", about(uri))
    assert (found["dialect"], found["source"], found["reason"][: len(reason)]) == (dialect, source, reason)


def test_a_settings_file_comes_before_the_editor(new_server, tmp_path):
    server, uri = new_server().start(), (tmp_path / "a.k").as_uri()
    assert server.ask("pentaglot/dialect", about(uri)) is None
    server.notify(
        "workspace/didChangeConfiguration", {"settings": {"pentaglot": {"dialects": {"knl": "0.2"}}}}
    )
    server.open(uri, "print 1;")
    assert server.ask("pentaglot/dialect", about(uri))["source"] == "editor"
    (tmp_path / "pentaglot.toml").write_text('dialects.knl = "0.1"')
    assert server.ask("pentaglot/dialect", about(uri)) == {
        "language": "knl",
        "title": "KNL",
        "dialect": "0.1",
        "dialects": ["0.1", "0.2"],
        "source": "settingsFile",
        "reason": "Set in pentaglot.toml.",
        "settingsFile": (tmp_path / "pentaglot.toml").as_uri(),
    }


@pytest.fixture(scope="module")
def virtual():
    with Wire() as server:
        yield server.start(initializationOptions={"virtualDocuments": True})


def definition(server, marked):
    document = Document("untitled:a", marked, "utf-16")
    server.open(document.uri, document.text, "b4")
    return server.ask("textDocument/definition", about(document.uri, position=document.cursor))


@pytest.mark.parametrize(
    ("marked", "dialect", "name"),
    [
        ("sys.pri$0nt_u16(1)", "classic", "sys.print_u16"),
        ("let u16 n = sys.random$0()", "1.5", "sys.random"),
        ("let u16 n = SYS_$0VRAM_ADDR", "1.5", "SYS_VRAM_ADDR"),
        ("SYS_$0RANDOM_STATE = 1", "1.5", "SYS_RANDOM_STATE"),
        ("include sys.$0consts", "classic", "sys.consts"),
        ("include sys.vram.$0glyphs", "classic", "sys.vram.glyphs"),
        ("{copy alu$0.+ ram.3}", "classic", "alu.+"),
        ("{copy alu.+ [vr$0am.3]}", "classic", "vram.0"),
        ("{write ~sys.vram.gl$0yphs alu.1}", "1.5", "sys.vram.glyphs"),
        ("{write $SYS_RAM$0_ADDR alu.1}", "1.5", "SYS_RAM_ADDR"),
    ],
)
def test_a_library_name_leads_to_its_page(virtual, marked, dialect, name):
    (location,) = definition(virtual, marked)
    assert location["uri"] == f"pentaglot:/b4/library-{dialect}.b4"
    lines = virtual.ask("pentaglot/content", {"uri": location["uri"]})["text"].split("\n")
    start, end = location["range"]["start"], location["range"]["end"]
    assert lines[start["line"]][start["character"] : end["character"]] == name
    assert lines[start["line"] - 1].startswith("// ")


@pytest.mark.parametrize("marked", ["// sys.ra$0ndom", "sys.no$0thing()", "{copy al$0u.9 ram.0}", "\n$0"])
def test_other_text_leads_nowhere(virtual, marked):
    assert definition(virtual, marked) is None


@pytest.mark.parametrize("dialect", B4.dialects)
def test_a_page_is_well_formed_and_gets_no_diagnostics_or_run_lenses(virtual, dialect):
    uri = f"pentaglot:/b4/library-{dialect}.b4"
    text = virtual.ask("pentaglot/content", {"uri": uri})["text"]
    errors = Analysis(B4, Source(text), dialect=dialect).compile_errors
    assert [error.message for error in errors if error.code in ("syntax-error", "wrong-dialect")] == []
    assert virtual.open(uri, text, "b4")["diagnostics"] == []
    assert "Run file" not in str(virtual.ask("textDocument/codeLens", about(uri)))
    assert virtual.ask("pentaglot/content", {"uri": "pentaglot:/b4/other.b4"}) is None


def test_other_editors_get_a_read_only_file(new_server, tmp_path):
    page = tmp_path / "pentaglot" / "library-classic.b4"
    page.parent.mkdir()
    page.write_text("// From an older version")
    server = new_server(env=os.environ | {"XDG_CACHE_HOME": str(tmp_path)}).start()
    (location,) = definition(server, "sys.pri$0nt_u16(1)")
    assert path_of(location["uri"]) == str(page)
    assert page.read_text() == B4.library.page("classic").text
    assert not page.stat().st_mode & stat.S_IWRITE
    assert server.open(location["uri"], page.read_text())["diagnostics"] == []
