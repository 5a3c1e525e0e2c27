"""Text synchronisation, positions, line endings and URIs."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lsprotocol import types

from pentaglot_analyzers.base import limits
from pentaglot_analyzers.text.source import Source
from pentaglot_server.columns import Columns
from pentaglot_server.lsp.state.documents import Buffer
from support.lsp_editor import Document
from support.lsp_wire import PUBLISH, about, changing, codes, notification, opening, span

TEXTS = st.text("ab é€😀\r\n\f\u2028\x85", max_size=12)


def listing(server, uri):
    return server.ask("pentaglot/listing", about(uri))["text"].split()


@given(st.sampled_from(["utf-8", "utf-16", "utf-32"]), TEXTS, st.data())
def test_any_edits_give_the_editors_text(encoding, text, data):
    buffer = Buffer(types.TextDocumentItem("untitled:1", "", 0, text), None, "")
    for version in range(8):
        editors = Document("", text, encoding)
        places = [at for at in range(len(text) + 1) if text[max(at - 1, 0) : at + 1] != "\r\n" or not at]
        start, end = sorted(data.draw(st.sampled_from(places)) for _ in range(2))
        where = types.Range(*(types.Position(**editors.position(at)) for at in (start, end)))
        inserted = data.draw(TEXTS)
        buffer.change(version, [types.TextDocumentContentChangePartial(where, inserted)], Columns(encoding))
        text = text[:start] + inserted + text[end:]
        assert (buffer.text.text, buffer.text.lines) == (text, Source(text).lines)


def test_typing_after_an_emoji(server):
    server.open("untitled:emoji", ":>😀,a:!a", "granite")
    published = server.change("untitled:emoji", 2, (span(0, 8, 0, 9), "b"))
    assert [found["range"] for found in published["diagnostics"] if found["severity"] == 1] == [
        span(0, 8, 0, 9)
    ]
    assert listing(server, "untitled:emoji")[-2:] == ["print", "b"]


def test_changes_apply_in_turn_and_a_place_past_the_end_is_the_end(server):
    server.open("untitled:turn", ":!a\n", "granite")
    changes = [(span(0, 99, 0, 99), "b\n:!c"), (span(1, 2, 1, 99), "d"), (span(99, 0, 99, 5), ":!e")]
    server.change("untitled:turn", 2, *changes)
    assert listing(server, "untitled:turn")[1::2] == ["ab", "d", "e"]
    assert server.ask("textDocument/hover", about("untitled:turn", 1, 99))["range"] == span(1, 2, 1, 3)


@pytest.mark.parametrize("character", ["\f", "\v", "\x1c", "\x85", "\u2028"])
def test_only_lf_and_cr_end_a_line(server, character):
    uri = f"untitled:break-{ord(character)}"
    server.open(uri, f":0 a{character}b\r:@top\n:<top\n", "granite")
    published = server.change(uri, 2, (span(2, 2, 2, 5), "end"))
    assert [found["range"] for found in published["diagnostics"]] == [span(2, 2, 2, 5)]


def test_a_byte_order_mark_in_the_editors_text_only_shifts_the_columns(server):
    published = server.open("untitled:mark", "\ufeff:<top", "granite")
    assert [found["range"] for found in published["diagnostics"]] == [span(0, 3, 0, 6)]
    assert codes(server.change("untitled:mark", 2, (span(0, 1, 0, 1), ":@top"))) == []


def test_a_closed_crlf_file_is_formatted_with_its_own_endings(server, tmp_path):
    file = tmp_path / "closed.granite"
    file.write_bytes(b":>1,a\r\n:! a")
    options = {"tabSize": 2, "insertSpaces": True}
    edits = server.ask("textDocument/formatting", about(file.as_uri(), options=options))
    assert edits == [{"range": span(1, 0, 1, 4), "newText": ":!a\r\n"}]


def test_spellings_of_a_drive_letter_are_one_file(server):
    server.open("file:///C:/a.granite", ":@a:<a")
    server.send(changing("file:///c%3A/a.granite", 2, ":@b\n:<b"))
    assert server.published("file:///C:/a.granite")["version"] == 2
    (place,) = server.ask("textDocument/definition", about("file:///c%3A/a.granite", 1, 2))
    assert place == {"uri": "file:///C:/a.granite", "range": span(0, 2, 0, 3)}
    server.close("file:///c%3A/a.granite")
    assert server.published("file:///C:/a.granite")["diagnostics"] == []


def test_odd_characters_in_a_folders_name(server, tmp_path):
    folder = tmp_path / "my c++ #1 é"
    folder.mkdir()
    (folder / "a.GRANITE").write_text(":@oddity")
    added = {"added": [{"uri": folder.as_uri().replace("%2B", "+"), "name": "odd"}], "removed": []}
    server.notify("workspace/didChangeWorkspaceFolders", {"event": added})
    (symbol,) = server.ask("workspace/symbol", {"query": "oddity"})
    assert symbol["location"]["uri"] == (folder / "a.GRANITE").as_uri()
    server.notify("workspace/didChangeWorkspaceFolders", {"event": {"added": [], "removed": added["added"]}})
    assert server.ask("workspace/symbol", {"query": "oddity"}) == []


@pytest.mark.parametrize("uri", ["untitled:Untitled-1", "file://", "file:///never/saved.txt"])
def test_a_buffer_with_no_file_takes_its_language_from_the_editor(server, uri):
    assert codes(server.open(uri, ":<nowhere", "granite")) == ["undefined-label"]


def test_a_document_in_another_language_is_left_alone(server):
    server.send(opening("untitled:notes", ":<nowhere", "markdown"))
    assert server.ask("textDocument/hover", about("untitled:notes", 0, 3)) is None
    assert not any(message.get("method") == PUBLISH for message in server.seen)


def test_mending_the_last_error_clears_it(server):
    assert codes(server.open("untitled:mend", ":<top", "granite")) == ["undefined-label"]
    assert server.change("untitled:mend", 7, ":@top:<top") == {
        "uri": "untitled:mend",
        "version": 7,
        "diagnostics": [],
    }


def test_after_closing_the_disk_is_the_truth_and_diagnostics_stay_cleared(server, tmp_path):
    file = tmp_path / "a.granite"
    file.write_text(":!saved")
    uri = file.as_uri()
    server.open(uri, ":!unsaved")
    assert listing(server, uri) == ["print", "unsaved"]
    server.send(changing(uri, 2, ":!newer\n" * 2000), notification("textDocument/didClose", about(uri)))
    assert listing(server, uri) == ["print", "saved"]
    server.open("untitled:later", "", "granite")
    assert [m["params"] for m in server.seen if m.get("params", {}).get("uri") == uri][-1][
        "diagnostics"
    ] == []


def test_an_oversized_document_is_refused_in_one_message(server):
    (found,) = server.open("untitled:huge", "a" * (limits.FILE_BYTES + 1), "granite")["diagnostics"]
    assert "larger than the limit" in found["message"]
    assert codes(server.change("untitled:huge", 2, "")) == []
