"""The abstract program."""

from pentaglot_analyzers.flow.absint.program import Step
from pentaglot_analyzers.languages.snowflake.semantics.model import Model


def abstract_steps(model: Model) -> list[Step]:
    return []
