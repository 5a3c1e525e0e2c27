"""An editor on pytest-lsp, which checks each answer against the protocol's types and the capabilities."""

import asyncio
import re
from itertools import count

from lsprotocol import converters, types

from pentaglot_analyzers.api.registry import language_of
from support.lsp_wire import DEADLINE, PUBLISH, about

_CONVERTER = converters.get_converter()
_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


class Document:
    """Finds places by its own arithmetic, so the server's columns are really tested."""

    def __init__(self, uri, marked, encoding):
        self.uri = uri
        self.text = marked.replace("$0", "")
        self._codec, self._width = _CODECS[encoding]
        self.cursor = self.position(max(marked.find("$0"), 0))
        self.whole = {"start": self.position(0), "end": self.position(len(self.text))}

    def position(self, offset):
        lines = re.split(r"\r\n|\r|\n", self.text[:offset])
        return {"line": len(lines) - 1, "character": len(lines[-1].encode(self._codec)) // self._width}

    def offset(self, position):
        """Fails for a place inside a character, or past the end of its line."""
        return max(offset for offset in range(len(self.text) + 1) if self.position(offset) == position)

    def under(self, where):
        return self.text[self.offset(where["start"]) : self.offset(where["end"])]

    def marking(self, ranges):
        return self.edited([{"range": where, "newText": f"«{self.under(where)}»"} for where in ranges])

    def edited(self, edits):
        pieces, done = [], 0
        for edit in sorted(edits, key=lambda edit: self.offset(edit["range"]["start"])):
            start = self.offset(edit["range"]["start"])
            assert start >= done, "the edits overlap"
            pieces += self.text[done:start], edit["newText"]
            done = self.offset(edit["range"]["end"])
        return "".join(pieces) + self.text[done:]

    def after(self, workspace_edit):
        if "changes" in workspace_edit:
            return self.edited(workspace_edit["changes"][self.uri])
        (change,) = (c for c in workspace_edit["documentChanges"] if c["textDocument"]["uri"] == self.uri)
        return self.edited(change["edits"])


class Editor:
    def __init__(self, name, client, capabilities, folder):
        self.name = name
        self.client = client
        self.capabilities = _CONVERTER.unstructure(capabilities)
        self._folder = folder
        self._numbers = count()

    async def open(self, marked, extension=".granite"):
        """Returns once the diagnostics have come, which are then the document's `diagnostics`."""
        uri = (self._folder / f"{next(self._numbers)}{extension}").as_uri()
        document = Document(uri, marked, self.capabilities["positionEncoding"])
        item = types.TextDocumentItem(uri, language_of(uri).id, 1, document.text)
        self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))
        while uri not in self.client.diagnostics:
            await asyncio.wait_for(self.client.wait_for_notification(PUBLISH), DEADLINE)
        document.diagnostics = [_CONVERTER.unstructure(found) for found in self.client.diagnostics[uri]]
        return document

    async def request(self, method, params):
        typed = _CONVERTER.structure(params, types.METHOD_TO_TYPES[method][2])
        result = await asyncio.wait_for(self.client.protocol.send_request_async(method, typed), DEADLINE)
        return _CONVERTER.unstructure(result)

    async def ask(self, feature, document, **more):
        params = about(document.uri, position=document.cursor, range=document.whole) | more
        return await self.request(f"textDocument/{feature}", params)
