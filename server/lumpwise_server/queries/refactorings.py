"""Rewrites between a shorthand and its formula, as plain fixes for the code action handler."""

from collections.abc import Iterator

from lumpwise_dsl.diagnostics import Edit, Fix, Span
from lumpwise_dsl.expr.builtins import CONSTANTS
from lumpwise_dsl.expr.graph import Expr, substitute
from lumpwise_dsl.expr.printer import format_expression
from lumpwise_dsl.expr.rate_laws import use_shorthands
from lumpwise_dsl.expr.walks import walk
from lumpwise_dsl.lump.semantics.analysis import Analysis
from lumpwise_dsl.lump.syntax.expression import ExpressionBuilder
from lumpwise_dsl.lump.syntax.source import span_shifted
from lumpwise_dsl.lump.syntax.statements import Statement
from lumpwise_dsl.lump.syntax.tokens import Token
from lumpwise_dsl.lump.syntax.trees import Node, descendants
from lumpwise_dsl.model.shorthands import SHORTHANDS
from lumpwise_server.queries.occurrences import spaced_edit

# Editors ask on every move of the cursor, and no rate law is this long.
_LONGEST_LAW = 2_000
_PRODUCTS_TRIED = 20


def refactorings_at(analysis: Analysis, span: Span) -> list[Fix]:
    """For the innermost call or product at the start of `span`; failing that, the first in its statement."""
    statement, start = analysis.source.statement_at(span.start)
    if statement.tree is None:
        return []
    cursor = span.start - start
    nodes = [
        node
        for node in descendants(statement.tree)
        if node.type in ("call", "product")
        and node.end - node.start <= _LONGEST_LAW
        and not any(node.start < comment.start < node.end for comment in statement.comments)
    ]
    around = [node for node in reversed(nodes) if node.start <= cursor <= node.end]
    fixes = []
    for rewrites in (_expansions, _contractions):
        for title, node, text in rewrites(analysis, statement, around + nodes):
            edit = spaced_edit(statement.text, node.span, text)
            fixes.append(Fix(title, (Edit(span_shifted(edit.span, start), edit.text),)))
            break
    return fixes


def _expansions(
    analysis: Analysis, statement: Statement, nodes: list[Node]
) -> Iterator[tuple[str, Node, str]]:
    for node in nodes:
        function = node.children[0]
        if (
            node.type != "call"
            or not isinstance(function, Token)
            or not _is_shorthand(analysis, function.value)
        ):
            continue
        if (call := _expression(analysis, node)) is not None:
            law = SHORTHANDS[call.text]
            formula = substitute(law.body, dict(zip(law.arguments, call.args, strict=True)))
            yield f"Write out `{law.name}` as its formula", node, _in_place(formula, statement, node)


def _contractions(
    analysis: Analysis, statement: Statement, nodes: list[Node]
) -> Iterator[tuple[str, Node, str]]:
    arguments = {mention.name for mention in statement.mentions if mention.role == "argument"}
    kinds = analysis.symbols.kinds

    def varies(name: str) -> bool:
        return name in arguments or kinds.get(name) in ("species", "let")

    for node in [node for node in nodes if node.tokens("OVER")][:_PRODUCTS_TRIED]:
        if (written := _expression(analysis, node)) is None:
            continue
        short = use_shorthands(written, varies)
        old = set(walk([written]))
        laws = [
            part.text
            for part in walk([short])
            if part.text in SHORTHANDS and part.kind == "call" and part not in old
        ]
        if laws and all(_is_shorthand(analysis, law) for law in laws):
            yield f"Use the shorthand `{laws[0]}`", node, _in_place(short, statement, node)


def _is_shorthand(analysis: Analysis, name: str) -> bool:
    return name in SHORTHANDS and analysis.symbols.kinds.get(name) != "function"


def _expression(analysis: Analysis, node: Node) -> Expr | None:
    builder = ExpressionBuilder(analysis.symbols.scope.signatures)
    expr = builder.build(node)
    return None if builder.diagnostics else expr


def _in_place(expr: Expr, statement: Statement, node: Node) -> str:
    """The text for `expr` where `node` stands, in brackets if an operator beside it would tear it apart."""
    # A bare `pi` was built as a name, so a call of it was written as one, and stays so.
    text = format_expression(expr, CONSTANTS)
    before = [token.type for token in statement.tokens if token.end <= node.start]
    after = next((token.type for token in statement.tokens if token.start >= node.end), "")
    operator = next((kind for kind in reversed(before) if kind not in ("PLUS", "MINUS")), "")
    binds_tighter = node.type == "call" and (operator in ("OVER", "POWER") or after == "POWER")
    return f"({text})" if binds_tighter or expr.kind == "sum" else text
