"""Has mypy check that KNL provides what `api/protocols.py` asks for. Nothing imports this."""

from pentaglot_analyzers.api.protocols import conforms
from pentaglot_analyzers.languages.knl.checks import abstraction, errors, lints
from pentaglot_analyzers.languages.knl.ide import (
    completion,
    describe,
    formatter,
    includes,
    reference,
    symbols,
)
from pentaglot_analyzers.languages.knl.semantics.model import Model

conforms(Model, errors, lints, abstraction, symbols, describe, completion, formatter, reference, includes)
