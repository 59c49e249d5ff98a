"""An `event` statement as an Event."""

from typing import Any, cast

from lumpwise_dsl.diagnostics import Diagnostic, Span
from lumpwise_dsl.diagnostics.speller import Speller
from lumpwise_dsl.lump.syntax.expression import ExpressionBuilder
from lumpwise_dsl.lump.syntax.keywords import EVENT_CHOICES
from lumpwise_dsl.lump.syntax.token_errors import replacement
from lumpwise_dsl.lump.syntax.trees import Node, Tree
from lumpwise_dsl.model import Event

_CHOICES_HINT = "after the condition may come `after 2`, `priority 1`, " + ", ".join(
    f"`{choice}`" for choice in EVENT_CHOICES
)


def read_event(tree: Node, builder: ExpressionBuilder) -> Event:
    """Errors go to the builder's diagnostics."""
    trigger = builder.build(cast(Tree, tree.after("WHEN")))
    fields: dict[str, Any] = {}
    for clause in tree.nodes("clause"):
        keywords = clause.tokens("AFTER", "PRIORITY", "CHOICE")
        words, span = " ".join(token.text for token in keywords), Span(keywords[0].start, keywords[-1].end)
        value: object
        if keywords[0].type != "CHOICE":
            field, value = "delay" if words == "after" else "priority", builder.build(clause.children[-1])
        elif words in EVENT_CHOICES:
            field, value = EVENT_CHOICES[words]
        else:
            builder.diagnostics.append(_unknown_choice(words, span))
            continue
        if field in fields:
            message = f"this event already has `{words}`"
            builder.diagnostics.append(Diagnostic("syntax", message, span, "remove one of them"))
        fields[field] = value
    assignments = tuple(
        (node.tokens("NAME")[0].value, builder.build(node.children[-1])) for node in tree.nodes("assignment")
    )
    label = "".join(token.value for token in tree.tokens("LABEL"))
    return Event(trigger, assignments, name=label, **fields)


def _unknown_choice(words: str, span: Span) -> Diagnostic:
    message = f"an event has no choice `{words}`"
    close = Speller(EVENT_CHOICES).closest(words)
    # `persistent` is close to `not persistent`, and means the opposite.
    if close is None or close.startswith("not") != words.lower().startswith("no"):
        return Diagnostic("syntax", message, span, _CHOICES_HINT)
    return Diagnostic(
        "syntax", f"{message}; did you mean `{close}`?", span, _CHOICES_HINT, replacement(span, close)
    )
