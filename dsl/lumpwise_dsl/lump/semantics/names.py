"""Names that are unknown, declared twice or used as what they are not, with the fixes for them."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from lumpwise_dsl.diagnostics import Diagnostic, Edit, Fix, Span
from lumpwise_dsl.diagnostics.lines import LineIndex, line_ending
from lumpwise_dsl.diagnostics.speller import Speller
from lumpwise_dsl.expr.builtins import BUILTINS, CONSTANTS
from lumpwise_dsl.lump.semantics.contribution import Contribution
from lumpwise_dsl.lump.semantics.options import Setting
from lumpwise_dsl.lump.semantics.symbols import Symbols, describe_kind
from lumpwise_dsl.lump.syntax.keywords import StatementKind
from lumpwise_dsl.lump.syntax.mentions import Mention
from lumpwise_dsl.lump.syntax.source import Source
from lumpwise_dsl.lump.syntax.token_errors import replacement
from lumpwise_dsl.lump.syntax.tokens import spell_name
from lumpwise_dsl.model import Event, Reaction, Species
from lumpwise_dsl.model.shorthands import SHORTHANDS

# A name that thousands of reactions use is unknown for a moment whenever its declaration is retyped.
_REPEATS = 20
_SUGGESTIONS = 30
# What other languages call things, and whether it is a function there.
_ELSEWHERE = {("t", False): "time", ("Time", False): "time", ("ln", True): "log", ("ceiling", True): "ceil"}
_HINTS = {
    "e": "Euler's number is `exp(1)`",
    "pow": "write `x^y`",
    "if": "write `piecewise(value, condition, otherwise)`",
}


def find_name_errors(
    source: Source, contributions: Sequence[Contribution], symbols: Symbols, used: set[str], called: set[str]
) -> Iterator[Diagnostic]:
    """`used` has every name that an expression mentions, and `called` every function."""
    yield from _repeats(source, contributions, symbols)
    yield from _wrongly_protected(source, contributions, symbols.kinds)
    kinds = symbols.kinds
    judge = NameJudge(kinds)
    not_values = used.difference(kinds, CONSTANTS)
    not_values |= {name for name in symbols.scope.signatures if name in used and not judge.is_value(name)}
    not_functions = {name for name in called if not judge.is_function(name)}
    not_species = {
        name for name in symbols.declared_in if name in symbols.introduced and kinds[name] != "species"
    }

    not_declared = {
        name for each in contributions if each.listed for name in each.listed if name not in kinds
    }

    # An alias may also be for a label.
    parts = (item for each in contributions if not_declared for item in each.items)
    labels = {part.name for part in parts if isinstance(part, Reaction | Event)}

    def is_suspect(contribution: Contribution) -> bool:
        if contribution.kind == "species" and _has_doubtful_home(contribution, kinds):
            return True
        if contribution.kind == "alias" and labels.issuperset(contribution.listed):
            return False
        return not (
            not_values.isdisjoint(contribution.used)
            and not_functions.isdisjoint(contribution.called)
            and not_species.isdisjoint(contribution.introduced)
            and not_declared.isdisjoint(contribution.listed)
        )

    diagnostics: list[tuple[Mention, Diagnostic]] = []
    reported: Counter[str] = Counter()
    any_suspect = bool(not_values or not_functions or not_species or not_declared)
    for index, contribution in enumerate(contributions):
        if (
            (any_suspect or contribution.kind == "species")
            and contribution.items
            and is_suspect(contribution)
        ):
            for mention in source.mentions(index):
                if contribution.kind == "alias" and mention.name in labels:
                    continue
                if reported[mention.name] < _REPEATS and (diagnostic := judge.error(mention)):
                    diagnostics.append((mention, diagnostic))
                    reported[mention.name] += 1
                    if reported[mention.name] == _REPEATS:
                        for suspects in (not_values, not_functions, not_species, not_declared):
                            suspects.discard(mention.name)
    if diagnostics:
        yield from _with_declarations(diagnostics, _Declarer(source, contributions))


def _wrongly_protected(
    source: Source, contributions: Sequence[Contribution], kinds: Mapping[str, StatementKind]
) -> Iterator[Diagnostic]:
    for index in [index for index, each in enumerate(contributions) if each.kind == "option" and each.items]:
        for name, span, _, _ in source.mentions(index):
            if kinds.get(name, "species") != "species":
                message = f"`{name}` is {describe_kind(kinds[name])}, not a species"
                yield Diagnostic("wrong-kind", message, span, "only species can be protected")


def _has_doubtful_home(contribution: Contribution, kinds: Mapping[str, StatementKind]) -> bool:
    homes = [item.compartment for item in contribution.items if isinstance(item, Species)]
    return any(home is not None and kinds.get(home) != "compartment" for home in homes)


class NameJudge:
    """Judges each mention of a name, given what every name is."""

    def __init__(self, kinds: Mapping[str, StatementKind]) -> None:
        self._kinds = kinds
        self._suggestions: dict[tuple[str, bool], str | None] = {}

    def is_value(self, name: str) -> bool:
        return self._kinds[name] != "function" if name in self._kinds else name in CONSTANTS

    def is_function(self, name: str) -> bool:
        return self._kinds.get(name) == "function" or name in SHORTHANDS or name in BUILTINS

    def error(self, mention: Mention) -> Diagnostic | None:
        name, span, role, _ = mention
        kind = self._kinds.get(name)
        if role == "reference" and not self.is_value(name):
            if kind is None:
                return self._unknown(mention)
            return Diagnostic("wrong-kind", f"`{name}` is a function", span, f"call it: `{name}(...)`")
        if role == "call" and not self.is_function(name):
            if kind is None:
                return self._unknown(mention)
            fix = Fix("Insert `*`", (Edit(Span(span.end, span.end), "*"),))
            message = f"`{name}` is {describe_kind(kind)}, not a function"
            return Diagnostic("wrong-kind", message, span, "write `*` to multiply", (fix,))
        if role == "home" and kind != "compartment":
            if kind is None:
                return self._unknown(mention)
            message = f"`{name}` is {describe_kind(kind)}, not a compartment"
            return Diagnostic("wrong-kind", message, span, "declare it with `compartment`")
        if role in ("target", "listed") and kind is None:
            return self._unknown(mention)
        if role == "introduction" and kind is not None and kind != "species":
            hint = "only species take part in reactions and have ODEs; rename one of the two"
            return Diagnostic("wrong-kind", f"`{name}` is {describe_kind(kind)}, not a species", span, hint)
        return None

    def _unknown(self, mention: Mention) -> Diagnostic:
        name, span, role, _ = mention
        key = name, role == "call"
        if key not in self._suggestions and len(self._suggestions) < _SUGGESTIONS:
            speller = self._function_speller if role == "call" else self._value_speller
            self._suggestions[key] = _ELSEWHERE.get(key) or speller.closest(name)
        close = self._suggestions.get(key)
        guess = f"; did you mean `{close}`?" if close else ""
        fixes = replacement(span, close if key in _ELSEWHERE else spell_name(close)) if close else ()
        if role == "call":
            hint = _HINTS.get(name, f"define it like `function {spell_name(name)}(x) = ...`")
            return Diagnostic("unknown-function", f"unknown function `{name}`{guess}", span, hint, fixes)
        declare = "`compartment`" if role == "home" else "`parameter`, `species` or `let`"
        declare = "`parameter` or `species`" if role == "target" else declare
        hint = _HINTS.get(name, f"declare it with {declare}")
        return Diagnostic("unknown-name", f"unknown name `{name}`{guess}", span, hint, fixes)

    @cached_property
    def _value_speller(self) -> Speller:
        return Speller(name for name, kind in self._kinds.items() if kind != "function")

    @cached_property
    def _function_speller(self) -> Speller:
        return Speller(
            [*(name for name, kind in self._kinds.items() if kind == "function"), *SHORTHANDS, *BUILTINS]
        )


class _Declarer:
    """Makes the edits that declare names, after the last declaration of their kind."""

    def __init__(self, source: Source, contributions: Sequence[Contribution]) -> None:
        self._source, self._line_end = source, line_ending(source.text)
        self._after = {contribution.kind: index + 1 for index, contribution in enumerate(contributions)}
        self._first = next(
            i for i, contribution in enumerate(contributions) if contribution.kind not in ("blank", "model")
        )

    def edit(self, kind: StatementKind, names: Iterable[str]) -> Edit:
        offset = self._source.starts[self._after.get(kind, self._first)]
        line = f"{kind} {', '.join(map(spell_name, names))}"
        at_line_start = offset == 0 or self._source.text[offset - 1] in "\r\n"
        return Edit(Span(offset, offset), line + self._line_end if at_line_start else self._line_end + line)


def _with_declarations(
    diagnostics: list[tuple[Mention, Diagnostic]], declarer: _Declarer
) -> Iterator[Diagnostic]:
    unknown = [mention for mention, diagnostic in diagnostics if diagnostic.code == "unknown-name"]
    missing: dict[str, StatementKind] = {mention.name: "parameter" for mention in unknown}
    missing |= {mention.name: "compartment" for mention in unknown if mention.role == "home"}
    groups = {
        kind: [name for name in missing if missing[name] == kind] for kind in sorted(set(missing.values()))
    }
    edits = tuple(declarer.edit(kind, names) for kind, names in groups.items())
    everything = (Fix(f"Declare all {len(missing)} missing names", edits),) if len(missing) > 1 else ()
    for mention, diagnostic in diagnostics:
        if diagnostic.code == "unknown-name":
            kinds: list[StatementKind] = (
                ["compartment"] if mention.role == "home" else ["parameter", "species"]
            )
            own = (
                Fix(f"Declare `{mention.name}` as a {k}", (declarer.edit(k, [mention.name]),)) for k in kinds
            )
            diagnostic = replace(diagnostic, fixes=(*diagnostic.fixes, *own, *everything))
        yield diagnostic


def _repeats(source: Source, contributions: Sequence[Contribution], symbols: Symbols) -> Iterator[Diagnostic]:
    """Names, ODEs, aliases and settings that are given more than once."""
    repeated = set(symbols.repeated)
    first: dict[tuple[str, str], int] = {}
    again: list[tuple[str, str, Span, int]] = []
    for index, contribution in enumerate(contributions):
        if repeated and not repeated.isdisjoint(contribution.declared):
            for name, span, role, _ in source.mentions(index):
                if role == "declaration" and first.setdefault(("name", name), span.start) != span.start:
                    again.append(("name", name, span, first["name", name]))
        elif contribution.kind == "alias" and contribution.items:
            start = source.starts[index]
            for position, name in enumerate(contribution.listed):
                if first.setdefault(("alias", name), start + position) != start + position:
                    span = source.in_text(index, source.statement(index).mentions[position].span)
                    again.append(("alias", name, span, first["alias", name]))
        elif (
            contribution.kind in ("ode", "model", "option") and contribution.items and not contribution.listed
        ):
            item, start = contribution.items[0], source.starts[index]
            key = contribution.kind, item.key if isinstance(item, Setting) else contribution.introduced[0]
            if first.setdefault(key, start) != start:
                again.append((*key, source.in_text(index, source.statement(index).span), first[key]))
    lines = LineIndex(source.text if again else "")
    for what, name, span, earlier in again:
        line = lines.position(earlier)[0] + 1
        if what == "name":
            message = f"`{name}` is already declared, as {describe_kind(symbols.kinds[name])} in line {line}"
            yield Diagnostic("duplicate-name", message, span, "remove or rename one of them")
        elif what == "alias":
            message = f"`{name}` already has an alias, in line {line}"
            yield Diagnostic("duplicate-name", message, span, "give the display name and the id in one alias")
        elif what == "ode":
            message = f"`{name}` already has an ODE, in line {line}"
            yield Diagnostic("duplicate-ode", message, span, "add the two right-hand sides up in one ODE")
        else:
            statement = f"an `option {name}`" if what == "option" else "a `model`"
            message = f"there is already {statement} statement, in line {line}"
            yield Diagnostic("duplicate-statement", message, span, "remove one of them")
