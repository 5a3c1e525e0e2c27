"""Has mypy check that Granite provides what `api/protocols.py` asks for. Nothing imports this."""

from pentaglot_analyzers.api.protocols import conforms
from pentaglot_analyzers.languages.granite.checks import abstraction, errors, lints
from pentaglot_analyzers.languages.granite.ide import completion, describe, formatter, reference, symbols
from pentaglot_analyzers.languages.granite.semantics.model import Model

conforms(Model, errors, lints, abstraction, symbols, describe, completion, formatter, reference)
