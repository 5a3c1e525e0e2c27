"""What helps to read a program: hover, inlay hints, tokens, lenses, the listing and debugger values."""

from __future__ import annotations

from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams

from pentaglot_analyzers.base.messages import counted
from pentaglot_analyzers.features.navigation import label_and_function_uses
from pentaglot_analyzers.features.sharing import defined_elsewhere
from pentaglot_analyzers.features.structure import tokens
from pentaglot_analyzers.features.watching import expression_at, inline_variables
from pentaglot_analyzers.text.source import Position, Span
from pentaglot_server.framing import Json
from pentaglot_server.lsp.conversion import markup
from pentaglot_server.lsp.conversion.convert import lines_of
from pentaglot_server.lsp.conversion.kinds import TOKEN_CODES
from pentaglot_server.lsp.dispatch.protocol import DocumentParams
from pentaglot_server.lsp.handlers.commands import DEBUG, EXPLORE, RUN, SHOW_REFERENCES
from pentaglot_server.lsp.state.documents import as_text
from pentaglot_server.lsp.state.session import Session
from pentaglot_server.lsp.state.workspace import AnalysedFile


def hover(session: Session, params: types.HoverParams) -> Json | None:
    file, position = session.cursor(params)
    found = file.analysis.hover(position)
    if found is None:
        return None
    paragraphs = (*found.paragraphs, defined_elsewhere(session.files.copies(file), position))
    contents = markup.content(paragraphs, code=found.code, markdown=session.client.markdown_hover)
    return {"contents": contents, "range": session.convert.range(found.span)}


def inlay_hints(session: Session, params: types.InlayHintParams) -> list[Json]:
    file = session.file(params)
    wanted = [kind for kind in file.analysis.language.hint_kinds if file.settings.inlay_hints.get(kind, True)]
    hints = []
    for span, text, kind in file.analysis.hints(lines_of(params.range)) if wanted else ():
        if kind in wanted:
            # A hint either introduces what follows it or comments on what came before.
            introduces = span.source.lines[span.line][span.column : span.column + 1].strip()
            position = session.convert.position(span.source, span.line, span.column)
            padding = "paddingRight" if introduces else "paddingLeft"
            hints.append({"position": position, "label": text, padding: True})
    return hints + _live_values(session, file, lines_of(params.range))


def _live_values(session: Session, file: AnalysedFile, lines: range) -> list[Json]:
    """The brackets and arrows are in none of the languages, and in no debugger's inline values."""
    if not file.settings.live_values:
        return []
    return [
        {
            "position": session.convert.position(span.source, span.line, span.column),
            "label": f"« {text} »",
            "tooltip": "From a trial run: how often this line ran, and what it last wrote and printed.",
            "paddingLeft": True,
        }
        for span, text in session.files.roots(file)[0].live_values
        if span.line in lines and as_text(span.source).key == file.text.key
    ]


def semantic_tokens(
    session: Session, params: types.SemanticTokensParams | types.SemanticTokensRangeParams
) -> Json:
    analysis = session.file(params).analysis
    lines = lines_of(params.range) if isinstance(params, types.SemanticTokensRangeParams) else None
    data: list[int] = []
    last_line = last_start = last_end = 0
    for (source, line, start, _, end), kind in tokens(analysis, lines):
        if line == 0 or not source.lines[line].isascii():
            start = session.convert.column(source, line, start)
            end = session.convert.column(source, line, end)
        if line > last_line:
            last_start = last_end = 0
        if last_end <= start < end:
            data += (line - last_line, start - last_start, end - start, *TOKEN_CODES[kind])
            last_line, last_start, last_end = line, start, end
    return {"data": data}


def lenses(session: Session, params: types.CodeLensParams) -> list[Json]:
    file, convert = session.file(params), session.convert
    uri = convert.uri(file.text)
    found = []
    if file.is_runnable and session.client.trusted:
        top = convert.range(file.text.span(0, 0, 0))
        found += [_lens(top, "Run file", RUN, uri), _lens(top, "Debug file", DEBUG, uri)]
        if EXPLORE in session.client.own_commands:
            found.append(_lens(top, "Explore run", EXPLORE, uri))
    uses: dict[tuple[Position, Position], list[Span]] = {}
    for copy in session.files.copies(file):
        for definition, spans in label_and_function_uses(*copy):
            uses.setdefault((definition.start, definition.end), []).extend(spans)
    for (start, end), spans in uses.items():
        where = convert.range(Span(file.text, *start, *end))
        locations = convert.locations(spans, file.text)
        title = counted(len(locations), "use")
        found.append(_lens(where, title, SHOW_REFERENCES, uri, where["start"], locations))
    return found


def _lens(where: Json, title: str, command: str, *arguments: object) -> Json:
    return {"range": where, "command": {"title": title, "command": command, "arguments": arguments}}


def listing(session: Session, params: DocumentParams) -> Json:
    return {"text": session.file(params).analysis.listing()}


def rejection(session: Session, params: DocumentParams) -> Json | None:
    errors = session.file(params).analysis.compile_errors
    return session.convert.location(errors[0].span) if errors else None


def inline_values(session: Session, params: types.InlineValueParams) -> list[Json]:
    file = session.file(params)
    stop = session.convert.cursor(file.text, params.context.stopped_location.start)
    analysis, source = session.files.copies(file)[0]
    return [
        {"range": session.convert.range(span), "variableName": symbol.name, "caseSensitiveLookup": True}
        for symbol, span, _ in inline_variables(analysis, source, lines_of(params.range), stop)
    ]


def evaluatable(session: Session, params: DocumentParams) -> Json | None:
    if params.position is None:
        raise JsonRpcInvalidParams("A position is needed.")
    file = session.file(params)
    analysis, source = session.files.copies(file)[0]
    found = expression_at(analysis, source, session.convert.cursor(file.text, params.position))
    return {"range": session.convert.range(found[0]), "expression": found[1]} if found else None
