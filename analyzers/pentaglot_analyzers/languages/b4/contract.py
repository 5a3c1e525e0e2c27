"""Has mypy check that Blizzard 4 provides what `api/protocols.py` asks for. Nothing imports this."""

from pentaglot_analyzers.api.protocols import conforms
from pentaglot_analyzers.languages.b4.checks import abstraction, errors, lints
from pentaglot_analyzers.languages.b4.ide import completion, describe, formatter, library, reference, symbols
from pentaglot_analyzers.languages.b4.semantics.model import Model

conforms(
    Model, errors, lints, abstraction, symbols, describe, completion, formatter, reference, library=library
)
