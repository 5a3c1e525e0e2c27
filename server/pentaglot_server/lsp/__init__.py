"""The language server."""

from pentaglot_server.lsp.deferred_types import import_types

import_types()
