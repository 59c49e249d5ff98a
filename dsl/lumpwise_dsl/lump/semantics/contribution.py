"""What one statement adds to a model. It holds no positions but those of its diagnostics, so it can be reused."""

from collections.abc import Mapping
from typing import NamedTuple, cast

from lumpwise_dsl.diagnostics import Diagnostic
from lumpwise_dsl.expr.builtins import BUILTINS, CONSTANTS
from lumpwise_dsl.expr.graph import ONE, ZERO, Expr
from lumpwise_dsl.lump.semantics.events import read_event
from lumpwise_dsl.lump.semantics.likely_mistakes import find_likely_mistakes
from lumpwise_dsl.lump.semantics.options import Setting, read_option
from lumpwise_dsl.lump.syntax.expression import SHORTHAND_SIGNATURES, ExpressionBuilder
from lumpwise_dsl.lump.syntax.keywords import StatementKind
from lumpwise_dsl.lump.syntax.rewrites import explain_errors
from lumpwise_dsl.lump.syntax.statements import Statement
from lumpwise_dsl.lump.syntax.tokens import Token
from lumpwise_dsl.lump.syntax.trees import Node
from lumpwise_dsl.model import (
    Alias,
    Compartment,
    Definition,
    Event,
    Function,
    Observable,
    Ode,
    Parameter,
    Reaction,
    Side,
    Species,
)
from lumpwise_dsl.model.dynamics import make_side

Noted = Parameter | Compartment | Species | Function | Definition | Reaction | Ode | Event
Item = Noted | Observable | Alias | Setting


class Scope(NamedTuple):
    """All that a statement needs to know of the others: the functions, and the constants left undeclared."""

    signatures: Mapping[str, tuple[str, ...]] = SHORTHAND_SIGNATURES
    constants: frozenset[str] = frozenset(CONSTANTS)

    def differences(self, other: "Scope") -> frozenset[str]:
        """The names that mean something else in the other scope."""
        functions = {name for name, _ in self.signatures.items() ^ other.signatures.items()}
        return self.constants ^ other.constants | functions


class Contribution(NamedTuple):
    """A statement with an error has no `items`, but still has its names: one error draws one message.

    `comments` are those that are not an item's note, each with its `#`. `arguments` are a function's, if sure.
    `listed` are the names that it refers to without using their values, such as those that an event assigns.
    """

    kind: StatementKind
    items: tuple[Item, ...] = ()
    introduced: tuple[str, ...] = ()
    used: tuple[str, ...] = ()
    declared: tuple[str, ...] = ()
    comments: tuple[str, ...] = ()
    called: tuple[str, ...] = ()
    arguments: tuple[str, ...] | None = None
    diagnostics: tuple[Diagnostic, ...] = ()
    listed: tuple[str, ...] = ()


def interpret(statement: Statement, scope: Scope) -> Contribution:
    def names(*roles: str) -> tuple[str, ...]:
        return tuple([mention.name for mention in statement.mentions if mention.role in roles])

    tree, kind = statement.tree, statement.kind
    arguments = names("argument")
    builder = ExpressionBuilder(scope.signatures, scope.constants.difference(arguments))
    items = _items(tree, kind, builder) if tree else []
    diagnostics = explain_errors(statement) + builder.diagnostics
    if tree and not diagnostics:
        diagnostics = find_likely_mistakes(
            statement, tree, items[0] if isinstance(items[0], Reaction) else None
        )
    if diagnostics and any(diagnostic.severity == "error" for diagnostic in diagnostics):
        items = []
    comments = [comment.text for comment in statement.comments]
    trailing = bool(comments) and statement.comments[-1].start >= statement.span.end
    if trailing and len(items) == 1 and isinstance(items[0], Noted):
        items = [items[0]._replace(note=comment_text(comments.pop()))]
    return Contribution(
        kind,
        tuple(items),
        introduced=names("introduction"),
        used=names("reference", "home"),
        declared=names("declaration"),
        comments=tuple(comments),
        called=names("call"),
        arguments=arguments if tree and kind == "function" else None,
        diagnostics=tuple(diagnostics),
        listed=names("target", "listed"),
    )


def comment_text(comment: str) -> str:
    return comment[1 + comment[1:2].isspace() :].rstrip()


def _items(tree: Node, kind: StatementKind, builder: ExpressionBuilder) -> list[Item]:
    def value(node: Node) -> Expr | None:
        written = node.after("EQUALS")
        return builder.build(written) if written else None

    def last(node: Node) -> Expr:
        return builder.build(node.children[-1])

    match kind:
        case "parameter":
            return [Parameter(_name(node), value(node)) for node in tree.nodes("constant")]
        case "compartment":
            return [Compartment(_name(node), value(node)) for node in tree.nodes("constant")]
        case "species":
            fixed = bool(tree.tokens("FIXED"))
            return [Species(_name(n), value(n) or ZERO, fixed, _home(n)) for n in tree.nodes("species")]
        case "let":
            return [Definition(_name(node), last(node)) for node in tree.nodes("definition")]
        case "function":
            return [_function(tree, builder)]
        case "reaction":
            return [_reaction(tree, builder)]
        case "ode":
            return [Ode(_name(tree), last(tree))]
        case "event":
            return [read_event(tree, builder)]
        case "alias":
            return [Alias(_name(n), _value(n, "TEXT"), _value(n, "SOURCE_ID")) for n in tree.nodes("alias")]
        case "observe":
            return [Observable(last(node), _value(node, "LABEL")) for node in tree.nodes("observable")]
        case "option":
            option = read_option(tree)
            if isinstance(option, Setting):
                return [option]
            builder.diagnostics.append(option)
            return []
    return [Setting("model", _name(tree))]


def _name(node: Node) -> str:
    return node.tokens("NAME")[0].value


def _value(node: Node, token_type: str) -> str:
    return "".join(token.value for token in node.tokens(token_type))


def _home(species: Node) -> str | None:
    home = species.after("IN")
    return home.value if isinstance(home, Token) else None


def _function(tree: Node, builder: ExpressionBuilder) -> Function:
    function, *arguments = tree.children[1:-2:2]
    names = [token.value for token in tree.tokens("NAME") if token is not tree.children[-1]]
    if names[0] in BUILTINS:
        message = f"`{names[0]}` is a built-in function"
        builder.diagnostics.append(
            Diagnostic("reserved-name", message, function.span, "give yours another name")
        )
    seen = set()
    for argument, name in zip(arguments, names[1:], strict=False):
        if name in seen:
            message = f"two arguments are named `{name}`"
            builder.diagnostics.append(
                Diagnostic("duplicate-name", message, argument.span, "rename one of them")
            )
        seen.add(name)
    return Function(names[0], tuple(names[1:]), builder.build(tree.children[-1]))


def _reaction(tree: Node, builder: ExpressionBuilder) -> Reaction:
    arrow = tree.tokens("ARROW", "BOTH_WAYS")[0]
    sides = {node.start > arrow.start: _side(node, builder) for node in tree.nodes("side")}
    law = cast(Node, tree.children[-1])
    rate, *backward = (builder.build(part) for part in law.children[1::2])
    return Reaction(
        sides.get(False, ()),
        sides.get(True, ()),
        rate,
        mass_action=law.children[0].type == "AT",
        backward=backward[0] if backward else None,
        reversible=arrow.type == "BOTH_WAYS",
        name=_value(tree, "LABEL"),
    )


def _side(side: Node, builder: ExpressionBuilder) -> Side:
    terms = [term.children for term in side.nodes("term")]
    return make_side([(cast(Token, t[-1]).value, builder.build(t[0]) if len(t) > 1 else ONE) for t in terms])
