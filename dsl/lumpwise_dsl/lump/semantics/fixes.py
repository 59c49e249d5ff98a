"""Trying fixes on the whole text, so that none is offered that trades one error for another."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from lumpwise_dsl.diagnostics import Diagnostic, Edit, Fix, Span
from lumpwise_dsl.lump.semantics.symbols import Symbols
from lumpwise_dsl.lump.syntax.rewrites import edited
from lumpwise_dsl.lump.syntax.source import Source
from lumpwise_dsl.lump.syntax.statements import Statement
from lumpwise_dsl.lump.syntax.trees import Node

# This runs on every keystroke. Trials end once they have read so many characters; later fixes are only known to parse.
_BUDGET = 40_000
_LEAST_COST = 400
# A statement that does not parse hides these, and they have fixes of their own.
_HIDDEN = ("unknown-name", "unknown-function")


def with_sound_fixes(
    diagnostics: Sequence[Diagnostic],
    source: Source,
    symbols: Symbols,
    diagnose: Callable[[str], Iterable[Diagnostic]],
) -> tuple[Diagnostic, ...]:
    """`diagnose` gives the diagnostics of another text."""
    before = _errors(diagnostics)
    trials = _BUDGET // max(len(source.text), _LEAST_COST)
    outcomes: dict[Fix, Counter[str]] = {}

    def is_sound(fix: Fix, diagnostic: Diagnostic) -> bool:
        if fix not in outcomes:
            if len(outcomes) >= trials:
                return True
            outcomes[fix] = _errors(diagnose(edited(source.text, fix.edits)))
        assert diagnostic.span is not None
        is_broken = source.statement_at(diagnostic.span.start)[0].tree is None
        # An unknown name after a number is more likely a unit than a factor.
        excused = _HIDDEN if is_broken and diagnostic.code != "missing-operator" else ()
        return all(code in excused for code in outcomes[fix] - before)

    def checked(diagnostic: Diagnostic) -> Diagnostic:
        fixes = (_without_second_declaration(fix, diagnostic, source, symbols) for fix in diagnostic.fixes)
        return replace(diagnostic, fixes=tuple(fix for fix in fixes if fix and is_sound(fix, diagnostic)))

    return tuple(checked(diagnostic) if diagnostic.fixes else diagnostic for diagnostic in diagnostics)


def _errors(diagnostics: Iterable[Diagnostic]) -> Counter[str]:
    return Counter(diagnostic.code for diagnostic in diagnostics if diagnostic.severity == "error")


def _without_second_declaration(
    fix: Fix, diagnostic: Diagnostic, source: Source, symbols: Symbols
) -> Fix | None:
    """`C(0) = 5` becomes `species C = 5`. If `C` is declared already, only one of the two declarations may stay."""
    if diagnostic.code == "unknown-name" or not fix.edits[0].text.startswith(
        ("species ", "parameter ", "let ")
    ):
        return fix
    new = Statement(fix.edits[0].text)
    declared = [mention.name for mention in new.mentions if mention.role == "declaration"]
    here = source.indices_in(fix.edits[0].span)
    taken = [name for name in declared if symbols.declared_in.get(name, here[0]) not in here]
    if not taken:
        return fix
    index = symbols.declared_in[taken[0]]
    old = source.statement(index)
    if (
        len(declared) > 1
        or new.tree is None
        or old.tree is None
        or (old.kind != new.kind and not _is_size(old, new))
    ):
        return None
    entries = [child for child in old.tree.children if isinstance(child, Node)]
    entry = next((each for each in entries if each.tokens("NAME")[0].value == taken[0]), None)
    if entry is None or new.kind not in ("species", "parameter"):
        return None
    if len(entries) > 1 and old.kind == new.kind and not (entry.tokens("IN") or old.tree.tokens("FIXED")):
        place = entries.index(entry)
        gap = Span(entries[place - 1].end, entry.end) if place else Span(entry.start, entries[1].start)
        return fix._replace(edits=(*fix.edits, Edit(source.in_text(index, gap), "")))
    written = Span(entry.start, (entry.after("EQUALS") or entry.children[0]).end)
    assignment = new.text[new.tokens[1].start : new.span.end]
    edits = (
        Edit(fix.edits[0].span, new.text[new.span.end :].lstrip()),
        Edit(source.in_text(index, written), assignment),
    )
    return Fix(f"Move the value to the declaration of `{taken[0]}`", edits)


def _is_size(old: Statement, new: Statement) -> bool:
    return (old.kind, new.kind) == ("compartment", "parameter")
