from lumpwise_dsl.lump.syntax.expression import SHORTHAND_SIGNATURES, ExpressionBuilder
from lumpwise_dsl.lump.syntax.statements import Statement


def parse_expression(text):
    """One expression, with no check of its names or of how many arguments its calls have."""
    statement = Statement(f"let _ = {text}")
    assert statement.tree is not None, statement.diagnostics
    (definition,) = statement.tree.nodes("definition")
    builder = ExpressionBuilder(SHORTHAND_SIGNATURES)
    expr = builder.build(definition.after("EQUALS"))
    assert all(diagnostic.code == "wrong-arguments" for diagnostic in builder.diagnostics), (
        builder.diagnostics
    )
    return expr
