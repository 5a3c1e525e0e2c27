"""Each feature through the real server, for each kind of client. The emoji put the columns to the test."""

import pytest
import pytest_asyncio
import pytest_lsp
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from support.lsp_editor import Editor
from support.lsp_wire import SERVER

pytestmark = pytest.mark.asyncio(loop_scope="module")

CALLS = """\
:>😀,face:#:<greet
:~
:0 Says hello,
:0 then waves.
:@gr$0eet
  :!face:#:<wave
  :|
:@wave
  :!face
  :|
"""


@pytest_asyncio.fixture(
    scope="module", loop_scope="module", params=["visual_studio_code", "neovim", "emacs", "empty"]
)
async def editor(request, tmp_path_factory):
    name, folder = request.param, tmp_path_factory.mktemp("workspace")
    capabilities = types.ClientCapabilities() if name == "empty" else pytest_lsp.client_capabilities(name)
    client = await pytest_lsp.ClientServerConfig(server_command=SERVER).start()
    client.feature(types.CLIENT_REGISTER_CAPABILITY)(lambda params: None)
    result = await client.initialize_session(types.InitializeParams(capabilities, root_uri=folder.as_uri()))
    yield Editor(name, client, result.capabilities, folder)
    await client.shutdown_session()
    await client.stop()


async def test_the_clients_first_encoding_is_taken(editor):
    expected = {"neovim": "utf-8", "emacs": "utf-32"}.get(editor.name, "utf-16")
    assert editor.capabilities["positionEncoding"] == expected


async def test_diagnostics_are_pushed_and_never_pulled(editor):
    document = await editor.open(":>é😀,a:!a:<nowhere\n")
    (found,) = document.diagnostics
    assert (document.under(found["range"]), found["code"], found["severity"]) == (
        "nowhere",
        "undefined-label",
        1,
    )
    assert "diagnosticProvider" not in editor.capabilities


async def test_unused_code_is_faded(editor):
    (found,) = (await editor.open(":@idle\n")).diagnostics
    assert found.get("tags") == (None if editor.name == "empty" else [types.DiagnosticTag.Unnecessary])


async def test_a_diagnostic_points_at_related_places(editor):
    document = await editor.open(":@a\n:@a\n")
    related = [note["location"]["range"] for note in document.diagnostics[0].get("relatedInformation", ())]
    assert document.marking(related) == (
        ":@a\n:@a\n" if editor.name in ("empty", "emacs") else ":@«a»\n:@a\n"
    )


async def test_hover(editor):
    document = await editor.open(":>😀,a_b:!a_$0b\n")
    hover = await editor.ask("hover", document)
    assert document.marking([hover["range"]]) == ":>😀,a_b:!«a_b»\n"
    if editor.name == "empty":
        assert hover["contents"]["kind"] == "plaintext"
        assert hover["contents"]["value"].startswith("print a_b\n\nVariable a_b: a string here.")
    else:
        assert hover["contents"]["kind"] == "markdown"
        assert hover["contents"]["value"].startswith(
            "```text\nprint a_b\n```\n\nVariable a\\_b: a string here."
        )


async def test_definition(editor):
    document = await editor.open(":>😀,a:>1,b:!$0b:!a\n")
    (place,) = await editor.ask("definition", document)
    assert (place["uri"], document.marking([place["range"]])) == (document.uri, ":>😀,a:>1,«b»:!b:!a\n")


@pytest.mark.parametrize(("declaration", "expected"), [(True, ":@«a»:>😀,a:<«a»"), (False, ":@a:>😀,a:<«a»")])
async def test_references(editor, declaration, expected):
    document = await editor.open(":@$0a:>😀,a:<a")
    places = await editor.ask("references", document, context={"includeDeclaration": declaration})
    assert document.marking(place["range"] for place in places) == expected


async def test_highlights_tell_reads_from_writes(editor):
    document = await editor.open(":>😀,$0a:!a")
    found = await editor.ask("documentHighlight", document)
    assert [(document.marking([each["range"]]), each["kind"]) for each in found] == [
        (":>😀,«a»:!a", types.DocumentHighlightKind.Write),
        (":>😀,a:!«a»", types.DocumentHighlightKind.Read),
    ]


async def test_document_symbols(editor):
    document = await editor.open(CALLS)
    symbols = await editor.ask("documentSymbol", document)
    assert [symbol["name"] for symbol in symbols] == ["face", "greet", "wave"]
    if editor.name == "empty":
        assert document.under(symbols[2]["location"]["range"]) == ":@wave\n  :!face\n  :|"
        assert max(symbol["kind"] for symbol in symbols) <= types.SymbolKind.Array
    else:
        assert document.under(symbols[2]["range"]) == ":@wave\n  :!face\n  :|"
        assert document.under(symbols[0]["selectionRange"]) == "face"


async def test_workspace_symbols_put_the_best_match_first(editor):
    document = await editor.open(":>😀,z_e_b_r_a:>1,zebras:@zebra")
    symbols = await editor.request("workspace/symbol", {"query": "Zebra"})
    assert [document.under(s["location"]["range"]) for s in symbols] == ["zebra", "zebras", "z_e_b_r_a"]


async def test_folding(editor):
    folds = await editor.ask("foldingRange", await editor.open(CALLS))
    assert [(f["startLine"], f["endLine"], f.get("kind")) for f in folds] == [
        (2, 3, "comment"),
        (4, 6, None),
        (7, 9, None),
    ]


async def test_selection_ranges(editor):
    document = await editor.open(":>1,n\n:@top\n  :>😀,a:!$0a\n")
    (selection,) = await editor.ask("selectionRange", document, positions=[document.cursor])
    chain = []
    while selection:
        chain.append(document.under(selection["range"]))
        selection = selection.get("parent")
    assert chain == ["a", ":!a", ":>😀,a:!a", ":@top\n  :>😀,a:!a", document.text]


async def test_call_hierarchy(editor):
    document = await editor.open(CALLS)
    (item,) = await editor.ask("prepareCallHierarchy", document)
    (caller,) = await editor.request("callHierarchy/incomingCalls", {"item": item})
    (callee,) = await editor.request("callHierarchy/outgoingCalls", {"item": item})
    assert (item["name"], caller["from"]["kind"], callee["to"]["name"]) == (
        "greet",
        types.SymbolKind.File,
        "wave",
    )
    assert document.marking(caller["fromRanges"]).startswith(":>😀,face:#:<«greet»\n")
    (from_the_top,) = await editor.request("callHierarchy/outgoingCalls", {"item": caller["from"]})
    assert from_the_top["to"] == item


async def test_lenses(editor):
    document = await editor.open(":>😀,a:@top:!a:-top,1,0:-top,2,0\n:@end\n")
    lenses = await editor.ask("codeLens", document)
    run, debug, top, _ = commands = [lens["command"] for lens in lenses]
    assert [command["title"] for command in commands] == ["Run file", "Debug file", "2 uses", "0 uses"]
    assert (run["command"], list(run["arguments"])) == ("pentaglot.run", [document.uri])
    assert (debug["command"], list(debug["arguments"])) == ("pentaglot.debug", [document.uri])
    uri, position, places = top["arguments"]
    assert (top["command"], uri, position) == (
        "pentaglot.showReferences",
        document.uri,
        lenses[2]["range"]["start"],
    )
    assert document.marking(p["range"] for p in places) == ":>😀,a:@top:!a:-«top»,1,0:-«top»,2,0\n:@end\n"


async def test_run_command(editor):
    document = await editor.open(":?n:^n:!n\n")
    params = {"command": "pentaglot.run", "arguments": [document.uri, {"stdin": "41\n"}]}
    assert await editor.request("workspace/executeCommand", params) == {
        "stdout": "? 42\n",
        "stderr": "",
        "exitCode": 0,
    }
    assert editor.client.messages[-1].message == "? 42"


async def test_rename(editor):
    document = await editor.open(":>😀,$0é:!é\r\n:!é\r\n")
    prepared = await editor.ask("prepareRename", document)
    assert (document.under(prepared["range"]), prepared["placeholder"]) == ("é", "é")
    edit = await editor.ask("rename", document, newName="face")
    assert document.after(edit) == ":>😀,face:!face\r\n:!face\r\n"
    if editor.name == "empty":
        assert list(edit) == ["changes"]
    elif editor.name == "visual_studio_code":
        assert edit["documentChanges"][0]["textDocument"]["version"] == 1


async def test_rename_refuses_with_the_reason(editor):
    document = await editor.open(":>1,$0a:>2,b:!a:!b")
    with pytest.raises(JsonRpcException, match="`b` is already in use"):
        await editor.ask("rename", document, newName="b")


async def test_completion_inserts_plain_text(editor):
    document = await editor.open(":>😀,a:pri$0")
    items = (await editor.ask("completion", document))["items"]
    (item,) = (item for item in items if item["label"] == "print")
    assert document.edited([item["textEdit"]]) == ":>😀,a:!"
    assert item["filterText"] == ":print"
    assert not any("insertTextFormat" in item for item in items)
    assert items == sorted(items, key=lambda item: item["sortText"])


async def test_snippets_are_only_for_clients_that_take_them(editor):
    items = (await editor.ask("completion", await editor.open("lo$0")))["items"]
    formats = [item["insertTextFormat"] for item in items if item["label"] == "loop"]
    assert formats == ([] if editor.name in ("empty", "emacs") else [2])


async def test_a_new_name_is_asked_for_again_at_each_key(editor):
    found = await editor.ask("completion", await editor.open(":>1,total:>5,t$0"))
    assert ([item["label"] for item in found["items"]], found["isIncomplete"]) == (["t", "total"], True)


async def test_another_languages_trigger_character_offers_nothing(editor):
    document = await editor.open(":>1,a:! $0")
    assert (await editor.ask("completion", document))["items"]
    typed_blank = {"triggerKind": 2, "triggerCharacter": " "}
    assert not (await editor.ask("completion", document, context=typed_blank))["items"]


async def test_signature_help(editor):
    found = await editor.ask("signatureHelp", await editor.open(":>😀,s:a1,$0"))
    (signature,) = found["signatures"]
    label = signature["parameters"][found["activeParameter"]]["label"]
    assert isinstance(label, str) == (editor.name == "empty")
    assert (label if isinstance(label, str) else signature["label"][slice(*label)]) == "right"


async def test_inlay_hints(editor):
    document = await editor.open(":>😀,a\n:!a\n")
    hints = await editor.ask("inlayHint", document)
    edits = [
        {"range": {"start": h["position"], "end": h["position"]}, "newText": f" {h['label']}"} for h in hints
    ]
    assert document.edited(edits) == ':>😀,a a ← "😀"\n:!a print a\n'


def decoded(editor, document, tokens):
    legend = editor.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"]
    data, line, column = tokens["data"], 0, 0
    for down, across, length, kind, _ in (data[at : at + 5] for at in range(0, len(data), 5)):
        line, column = line + down, across if down else column + across
        start, end = ({"line": line, "character": at} for at in (column, column + length))
        yield document.under({"start": start, "end": end}), legend[kind]


async def test_semantic_tokens(editor):
    document = await editor.open(":>é😀,a\n:@top\n")
    second_line = [(":@", "keyword"), ("top", "label")]
    everything = await editor.ask("semanticTokens/full", document)
    assert list(decoded(editor, document, everything)) == [
        (":>", "keyword"),
        ("é😀", "string"),
        ("a", "variable"),
        *second_line,
    ]
    where = {"start": {"line": 1, "character": 0}, "end": {"line": 1, "character": 5}}
    assert (
        list(decoded(editor, document, await editor.ask("semanticTokens/range", document, range=where)))
        == second_line
    )


async def offered(editor, document, **context):
    where = {"start": document.cursor, "end": document.cursor}
    actions = await editor.ask("codeAction", document, range=where, context={"diagnostics": [], **context})
    assert all(("edit" in action) == (editor.name != "empty") for action in actions)
    return {
        action["title"]: document.after(action.get("edit") or action["arguments"][0]) for action in actions
    }


async def test_quick_fixes_keep_the_line_ending(editor):
    document = await editor.open(":@again\r\n:>😀,a:!a:<ag$0ian\r\n")
    assert await offered(editor, document) == {
        "Change to `again`": ":@again\r\n:>😀,a:!a:<again\r\n",
        "Create the label `agian`": ":@again\r\n:>😀,a:!a:<agian\r\n:@agian\r\n",
    }


async def test_silencing_a_code(editor):
    silenced = (await offered(editor, await editor.open("  :>1,$0a\n")))["Silence `unused-variable` here"]
    assert silenced == "  :0 pentaglot-ignore unused-variable\n  :>1,a\n"
    assert (await editor.open(silenced)).diagnostics == []


async def test_fix_all(editor):
    document = await editor.open("\u00a0:>1,a\n\u00a0:!a\n")
    assert await offered(editor, document, only=["source.fixAll"]) == {
        "Apply all safe fixes": " :>1,a\n :!a\n"
    }


async def test_formatting_keeps_each_line_ending(editor):
    document = await editor.open(":@top\r\n:>😀, a\r:! a\n:<top\r\n")
    edits = await editor.ask("formatting", document, options={"tabSize": 4, "insertSpaces": True})
    assert document.edited(edits) == ":@top\r\n  :>😀,a\r  :!a\n  :<top\r\n"


async def test_formatting_leaves_a_broken_file_alone(editor):
    document = await editor.open("   :>1\n")
    assert await editor.ask("formatting", document, options={"tabSize": 4, "insertSpaces": True}) is None
    assert "syntax error on line 1" in editor.client.log_messages[-1].message


async def test_inline_values_end_at_the_stop(editor):
    document = await editor.open(":>😀,a:!a\n$0:>2,b\n:>3,c\n")
    context = {"frameId": 1, "stoppedLocation": {"start": document.cursor, "end": document.cursor}}
    values = await editor.ask("inlineValue", document, context=context)
    assert [value["variableName"] for value in values] == ["a", "b"]
    assert document.marking(value["range"] for value in values) == ":>😀,«a»:!a\n:>2,«b»\n:>3,c\n"
