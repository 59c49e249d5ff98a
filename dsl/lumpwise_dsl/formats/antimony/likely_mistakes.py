"""What Antimony takes without a word, although it is seldom meant."""

import re
from collections.abc import Iterator
from dataclasses import replace

from lumpwise_dsl.diagnostics import Diagnostic, Edit, Fix, Span
from lumpwise_dsl.diagnostics.lines import LineIndex
from lumpwise_dsl.diagnostics.speller import Speller
from lumpwise_dsl.formats.antimony.precheck import without_prose
from lumpwise_dsl.sources import Reading

_START = r"(?:^|(?<=[;\r]))[ \t]*"
_STATEMENT = re.compile(
    rf"""{_START}(?:(?P<block>(?:model|module|function|end)\b)
      | (?P<name>\w+)[ \t]*(?:[ \t]in[ \t]+\w+[ \t]*)?(?P<sign>:=|['′’][ \t]*=|:|=(?![=>])))""",
    re.VERBOSE | re.MULTILINE,
)
_DECLARATION = re.compile(rf"{_START}(?:const|var|formula|compartment)\b([^;\r\n]*)", re.MULTILINE)
_GIVEN = {":": "is already the label of a statement", "=": "already has a value", ":=": "already has a rule"}
_MOST = 20


def repeated_statements(text: str) -> Iterator[Diagnostic]:
    """Of two reactions with one label, or two values or rules for one name, Antimony keeps only the last."""
    top: dict[tuple[str, str], int] = {}
    seen, lines = top, LineIndex(text)
    for statement in _STATEMENT.finditer(without_prose(text)):
        if statement["block"]:
            seen = top if statement["block"] == "end" else {}
            continue
        key, start = (statement["name"], _GIVEN.get(statement["sign"], _GIVEN[":="])), statement.start("name")
        if key in seen:
            message = f"`{key[0]}` {key[1]}, in line {lines.position(seen[key])[0] + 1}, which Antimony drops"
            is_label = statement["sign"] == ":"
            code, hint = ("duplicate-label", "rename") if is_label else ("left-out", "remove")
            yield Diagnostic(
                code, message, Span(*statement.span("name")), f"{hint} one of them", (), "warning"
            )
        seen[key] = start


def with_close_names(reading: Reading) -> Iterator[Diagnostic]:
    """The reading's diagnostics, and one for each name that has no value and is not declared: to Antimony, a
    misspelt name is a new parameter.
    """
    model = reading.model
    if model is None:
        yield from reading.diagnostics
        return
    lists = _DECLARATION.findall(without_prose(reading.text))
    declared = {word for listed in lists for word in re.findall(r"\w+", listed)}
    unset = [p.name for p in model.parameters if p.value is None and p.name not in declared]
    known = [item.name for group in (model.parameters, model.species) for item in group if item[1]]
    known += [item.name for group in (model.compartments, model.definitions) for item in group]
    speller = Speller(known)
    for key in unset[:_MOST]:
        span, close = reading.places.get(("name", key)), speller.closest(key)
        message = f"`{key}` has no value" + (f"; did you mean `{close}`?" if close else "")
        hint = f"it is read as a symbolic parameter; `const {key}` says that this is meant"
        fixes = (Fix(f"Write `{close}`", (Edit(span, close),)),) if span and close else ()
        yield Diagnostic("undeclared-name", message, span, hint, fixes, "warning")
    for diagnostic in reading.diagnostics:
        if diagnostic.code == "no-initial-value" and diagnostic.span:
            key = reading.text[slice(*diagnostic.span)]
            if close := Speller(other for other in known if other != key).closest(key):
                diagnostic = replace(diagnostic, hint=f"did you mean `{close}`?")
        yield diagnostic
