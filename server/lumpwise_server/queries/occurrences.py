"""The name under the cursor, and the other places that mean the same thing."""

from collections.abc import Iterator

from lumpwise_dsl.diagnostics import Edit, Span
from lumpwise_dsl.lump.semantics.analysis import Analysis
from lumpwise_dsl.lump.syntax.mentions import Mention
from lumpwise_dsl.lump.syntax.source import span_shifted

ARGUMENT_ROLES = ("argument", "argument use", "argument label")


def mention_at(analysis: Analysis, offset: int) -> Mention | None:
    """The name that the offset is in, or just after. Its span is in the whole text."""
    statement, start = analysis.source.statement_at(offset)
    for mention in statement.mentions:
        if mention.span.start <= offset - start <= mention.span.end:
            return mention._replace(span=span_shifted(mention.span, start))
    return None


def is_provided_call(analysis: Analysis, mention: Mention) -> bool:
    """Whether it calls a built-in or a shorthand, or at any rate no function of the model."""
    return mention.role == "call" and analysis.symbols.kinds.get(mention.name) != "function"


def is_label(analysis: Analysis, mention: Mention) -> bool:
    """An alias can be about the label of a reaction or an event, where nothing else has that name."""
    return mention.role == "label" or (
        mention.role == "listed" and mention.name not in analysis.symbols.kinds
    )


def occurrences(analysis: Analysis, mention: Mention) -> Iterator[Mention]:
    """Every mention of the same thing, in the order of the text."""
    if is_label(analysis, mention):
        yield from _label_and_aliases(analysis, mention)
        return
    identity = _identity(analysis, mention)
    sought = mention.function if mention.role in ARGUMENT_ROLES else mention.name
    for index, contribution in enumerate(analysis.contributions):
        if (
            sought in contribution.introduced
            or sought in contribution.used + contribution.called + contribution.declared + contribution.listed
        ):
            for other in analysis.source.mentions(index):
                if (
                    other.name == mention.name
                    and other.role != "label"
                    and _identity(analysis, other) == identity
                ):
                    yield other


def declaration_of(analysis: Analysis, mention: Mention) -> Span | None:
    """For a species that is not declared, the place where it first comes in."""
    if is_label(analysis, mention):
        return next((m.span for m in occurrences(analysis, mention) if m.role == "label"), None)
    if mention.role in ARGUMENT_ROLES:
        return next((m.span for m in occurrences(analysis, mention) if m.role == "argument"), None)
    return (
        None if is_provided_call(analysis, mention) else analysis.reading.places.get(("name", mention.name))
    )


def spaced_edit(text: str, span: Span, new: str) -> Edit:
    """An edit whose text does not run into its neighbours, as `E1` would after the 2 of `2P`."""

    def join(left: str, right: str) -> str:
        words = all(character.isalnum() or character in "_." for character in left + right)
        return " " if left and right and (words or left == right == "`") else ""

    before, after = text[max(span.start - 1, 0) : span.start], text[span.end : span.end + 1]
    # The `d` of `dR/dt` belongs with the name.
    is_derivative = before == "d" and not text[max(span.start - 2, 0) : span.start - 1].strip()
    return Edit(span, ("" if is_derivative else join(before, new[0])) + new + join(new[-1], after))


def _label_and_aliases(analysis: Analysis, mention: Mention) -> Iterator[Mention]:
    name = mention.name
    has_alias = name not in analysis.symbols.kinds and any(
        name in each.listed for each in analysis.contributions
    )
    if not has_alias or analysis.source.statement_at(mention.span.start)[0].kind in ("model", "observe"):
        yield mention
        return
    for index, contribution in enumerate(analysis.contributions):
        is_labelled = contribution.kind in ("reaction", "event") and any(
            getattr(item, "name", "") == name for item in contribution.items
        )
        if is_labelled or name in contribution.listed:
            yield from (
                m for m in analysis.source.mentions(index) if m.name == name and is_label(analysis, m)
            )


def _identity(analysis: Analysis, mention: Mention) -> tuple[str, str]:
    if mention.role in ARGUMENT_ROLES:
        return "argument", mention.function
    return "provided" if is_provided_call(analysis, mention) else "declared", ""
