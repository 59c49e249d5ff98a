"""Completion: the names and words that fit where the cursor is."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice, takewhile
from typing import NamedTuple, get_args

from lsprotocol import types
from lsprotocol.types import CompletionItemKind as Kind

from lumpwise_dsl.diagnostics import Span
from lumpwise_dsl.expr.builtins import BUILTINS, COMPARISONS, CONSTANTS
from lumpwise_dsl.lump.semantics.analysis import Analysis
from lumpwise_dsl.lump.syntax.keywords import ARROWS, ENDS_OPERAND, EVENT_CHOICES, OPENING_WORDS
from lumpwise_dsl.lump.syntax.source import span_shifted
from lumpwise_dsl.lump.syntax.statements import Statement
from lumpwise_dsl.lump.syntax.tokens import Token, spell_name
from lumpwise_dsl.model import ParameterMode
from lumpwise_dsl.model.shorthands import SHORTHANDS
from lumpwise_server.lsp.markup import Block, markup
from lumpwise_server.messages import one_line
from lumpwise_server.queries.calls import argument_at
from lumpwise_server.queries.function_help import function_help
from lumpwise_server.queries.keyword_help import EVENT_HELP, OPTION_HELP
from lumpwise_server.session.state import Session

_ITEM = "text_document.completion.completion_item"
_KNOWN_KINDS = "text_document.completion.completion_item_kind.value_set"
_MOST = 300
_KINDS = {
    "species": Kind.Variable,
    "parameter": Kind.Constant,
    "compartment": Kind.Module,
    "let": Kind.Property,
}
_STATEMENT_SNIPPETS = {
    "reaction": ("mass action", "${1:A} + ${2:B} -> ${3:C} @ ${4:k}"),
    "reversible": ("mass action, both ways", "${1:A} + ${2:B} <-> ${3:C} @ ${4:kf}, ${5:kr}"),
    "enzyme": ("a Michaelis-Menten reaction", "${1:S} -> ${2:P} rate mm(${1:S}, ${3:Vmax}, ${4:Km})"),
    "ode": ("a differential equation", "${1:x}' = ${2:0}"),
}
_KEYWORD_SNIPPETS = {
    "parameter": "parameter ${1:k} = ${2:1}",
    "species": "species ${1:A} = ${2:1}",
    "fixed species": "fixed species ${1:A} = ${2:1}",
    "compartment": "compartment ${1:cell} = ${2:1}",
    "function": "function ${1:f}(${2:x}) = ${3:x}",
    "let": "let ${1:total} = $0",
    "event": "event ${1:dose} when ${2:time >= 10}: ${3:A} = ${4:A + 1}",
    "alias": 'alias ${1:A} "${2:display name}"',
}
_OPTION_VALUES = {"parameters": get_args(ParameterMode), "fewer_parameters": ("true", "false")}


class Candidate(NamedTuple):
    """`text` is inserted where the client has no snippets. With no `text`, it is offered only as a snippet."""

    label: str
    kind: Kind
    text: str
    detail: str = ""
    snippet: str = ""
    help: tuple[Block, ...] = ()


OPTIONS = types.CompletionOptions(trigger_characters=["`"])


def completion(session: Session, params: types.CompletionParams) -> types.CompletionList | None:
    if not (found := session.opened(params.text_document.uri)):
        return None
    document, analysis = found
    offset = document.positions.offset(params.position)
    statement, start = analysis.source.statement_at(offset)
    word = _word_at(statement, offset - start)
    if word is None:
        return types.CompletionList(is_incomplete=False, items=[])
    typed = statement.text[word.start : offset - start]
    snippets = session.client.supports(f"{_ITEM}.snippet_support")
    candidates = [each for each in _candidates(analysis, statement, word) if each.text or snippets]
    too_many = len(candidates) > _MOST
    if too_many:
        candidates = list(islice(_matching(candidates, typed.lstrip("`").lower()), _MOST))

    formats = session.client.supports(f"{_ITEM}.documentation_format")
    replaced = document.positions.range(span_shifted(word, start))
    has_brackets = statement.text[word.end : word.end + 1] == "("
    items = []
    for rank, (label, kind, text, detail, snippet, blocks) in enumerate(candidates):
        as_snippet = bool(snippets and snippet and not (has_brackets and text))
        documentation = markup(blocks, formats) if blocks else None
        item = types.CompletionItem(
            label,
            kind=session.client.known_kind(_KNOWN_KINDS, kind, Kind.Value),
            detail=detail or None,
            documentation=documentation if formats or not documentation else documentation.value,
            sort_text=f"{rank:03}",
            filter_text=f"`{label}" if typed.startswith("`") else label,
            insert_text_format=types.InsertTextFormat.Snippet if as_snippet else None,
            text_edit=types.TextEdit(replaced, snippet if as_snippet else text),
        )
        items.append(item)
    return types.CompletionList(is_incomplete=too_many, items=items)


def _word_at(statement: Statement, offset: int) -> Span | None:
    """What a completion replaces, which may be nothing yet. None in a comment, a number or a display name."""
    for token in statement.tokens + statement.comments:
        if token.start < offset <= token.end:
            if token.type in ("COMMENT", "NUMBER", "TEXT"):
                return None
            if token.text[0] == "`" and token.type == "STRAY":
                return Span(token.start, offset)
            if token.text[0] in "`_" or token.text[0].isalpha():
                return token.span
    return Span(offset, offset)


def _matching(candidates: list[Candidate], typed: str) -> Iterator[Candidate]:
    yield from (each for each in candidates if each.label.lower().startswith(typed))
    yield from (each for each in candidates if each.label.lower().find(typed) > 0)


def _candidates(analysis: Analysis, statement: Statement, word: Span) -> Iterable[Candidate]:
    """Put a name in the word's place, and see what part it would play."""
    trial = Statement(f"{statement.text[: word.start]} _ {statement.text[word.end :]}")
    at = word.start + 1
    before = [token for token in trial.tokens if token.start < at]
    mention = next((mention for mention in trial.mentions if mention.span.start == at), None)
    role, previous = mention.role if mention else "", before[-1].type if before else ""
    species = _names(analysis, ("species",), statement.text[word.start : word.end])
    if not before:
        return chain(_openings(), species) if len(trial.tokens) == 1 else species
    if trial.kind == "option":
        return _in_option(analysis, before)
    if trial.kind == "alias":
        if previous in ("ALIAS", "COMMA"):
            return _names(analysis, tuple(_KINDS))
        return _words(["id"] * (previous in ("NAME", "TEXT")))
    if trial.kind == "event" and (fitting := _in_event(analysis, before)) is not None:
        return fitting
    if previous == "FIXED":
        return _words(["species"])
    after_arrow = role == "introduction" and any(token.type in ARROWS for token in before)
    has_law = any(token.type in ("AT", "RATE") for token in trial.tokens)
    rate = _words(["rate"] if after_arrow and not has_law else [])
    if role == "introduction" or trial.kind == "unknown":
        return rate if previous in ("NAME", "EMPTY") else chain(species, rate)
    if role == "home":
        return _names(analysis, ("compartment",))
    if role == "declaration":
        return _undeclared(analysis, trial.kind)
    if previous in ENDS_OPERAND:
        return _words(["in"] if trial.kind == "species" else [])
    if role in ("reference", "argument use", "call"):
        return _in_expression(analysis, trial, at, previous)
    return ()


def _in_option(analysis: Analysis, before: list[Token]) -> Iterable[Candidate]:
    if len(before) == 1:
        return [Candidate(key, Kind.Keyword, key, help=(words,)) for key, words in OPTION_HELP.items()]
    if before[-1].type not in ("EQUALS", "COMMA"):
        return ()
    key = before[1].value
    return _names(analysis, ("species",)) if key == "protect" else _words(_OPTION_VALUES.get(key, ()))


def _in_event(analysis: Analysis, before: list[Token]) -> Iterable[Candidate] | None:
    """None inside a formula."""
    kinds = [token.type for token in before]
    depth = kinds.count("OPEN") - kinds.count("CLOSE")
    if "WHEN" not in kinds:
        return _words(["when"])
    if "COLON" in kinds:
        assignments = kinds[kinds.index("COLON") + 1 :]
        is_target = assignments in ([], ["OPEN"]) or (
            kinds[-1] == "COMMA" and depth == (assignments[0] == "OPEN")
        )
        return _names(analysis, ("species", "parameter")) if is_target else None
    if depth:
        return None
    clauses = [word for word in ("after", "priority") if word.upper() not in kinds]
    if kinds[-1] == "CHOICE":
        said = (
            " ".join(reversed([t.text for t in takewhile(lambda t: t.type == "CHOICE", reversed(before))]))
            + " "
        )
        return _words(choice.removeprefix(said) for choice in EVENT_CHOICES if choice.startswith(said))
    if kinds[-1] == "COMMA":
        return [
            Candidate(word, Kind.Keyword, word, help=(EVENT_HELP[word],))
            for word in (*clauses, *EVENT_CHOICES)
        ]
    return _words([*clauses, "and", "or"]) if kinds[-1] in ENDS_OPERAND else None


def _words(words: Iterable[str]) -> list[Candidate]:
    return [Candidate(word, Kind.Keyword, word) for word in words]


def _openings() -> Iterator[Candidate]:
    for word in OPENING_WORDS:
        word = "fixed species" if word == "fixed" else word
        yield Candidate(word, Kind.Keyword, word, snippet=_KEYWORD_SNIPPETS.get(word, ""))
    for label, (detail, snippet) in _STATEMENT_SNIPPETS.items():
        yield Candidate(label, Kind.Snippet, "", detail, snippet)


def _names(analysis: Analysis, kinds: tuple[str, ...], typed: str = "") -> Iterator[Candidate]:
    """A half-typed species has introduced itself, and is left out."""
    symbols = analysis.symbols
    is_new = (
        typed not in symbols.declared_in
        and sum(m.introduced.count(typed) for m in analysis.contributions) == 1
    )
    displays = {
        alias.name: f": {one_line(alias.display)}" for alias in analysis.draft.aliases if alias.display
    }
    for name, kind in symbols.kinds.items():
        if kind in kinds and not (is_new and name == typed):
            yield Candidate(name, _KINDS[kind], spell_name(name), kind + displays.get(name, ""))


def _undeclared(analysis: Analysis, kind: str) -> Iterator[Candidate]:
    symbols = analysis.symbols
    used = dict.fromkeys(chain.from_iterable(contribution.used for contribution in analysis.contributions))
    names = [name for name in used if name not in symbols.kinds and name not in CONSTANTS]
    names += [name for name in symbols.introduced if kind == "species" and name not in symbols.declared_in]
    for name in names if kind in _KINDS else ():
        yield Candidate(name, _KINDS[kind], spell_name(name), "not declared yet")


def _in_expression(analysis: Analysis, statement: Statement, at: int, previous: str) -> Iterator[Candidate]:
    symbols = analysis.symbols
    for mention in statement.mentions:
        if mention.role == "argument":
            yield Candidate(mention.name, Kind.Variable, spell_name(mention.name), "argument")
    yield from _names(analysis, tuple(_KINDS))
    argument = argument_at(statement, at) if previous in ("OPEN", "COMMA") else None
    if argument is not None and argument.start <= at and argument.tokens(statement)[0].start == at:
        given = {
            m.name
            for m in statement.mentions
            if m.role == "argument label" and m.function == argument.function
        }
        for name in symbols.scope.signatures.get(argument.function, ()):
            if name not in given:
                yield Candidate(f"{name}=", Kind.Field, f"{spell_name(name)}=", "argument by name")
    own = [name for name, kind in symbols.kinds.items() if kind == "function"]
    built_in = [name for name in BUILTINS if name not in (*COMPARISONS, *CONSTANTS)]
    for name in dict.fromkeys([*own, *SHORTHANDS, *built_in]):
        if about := function_help(analysis, name):
            holes = [
                f"${{{n}:{_escaped(each)}}}" for n, each in enumerate(about.arguments, 1) if each != "..."
            ]
            snippet = f"{_escaped(spell_name(name))}({', '.join(holes)})"
            yield Candidate(
                name, Kind.Function, spell_name(name), about.signature, snippet, tuple(about.blocks)
            )
    yield from _words(["time", *sorted(symbols.scope.constants)])


def _escaped(text: str) -> str:
    return re.sub(r"[$}\\]", r"\\\g<0>", text)
