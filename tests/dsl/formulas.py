from lumpwise_dsl.syntax.expression import SHORTHAND_SIGNATURES, ExpressionBuilder
from lumpwise_dsl.syntax.statements import Statement


def parse_expression(text):
    """One expression, with no check of its names or of how many arguments its calls have."""
    statement = Statement(f"let _ = {text}")
    assert statement.tree is not None, statement.faults
    (definition,) = statement.tree.nodes("definition")
    builder = ExpressionBuilder(SHORTHAND_SIGNATURES)
    expr = builder.build(definition.after("EQUALS"))
    assert all(fault.code == "wrong-arguments" for fault in builder.faults), builder.faults
    return expr
