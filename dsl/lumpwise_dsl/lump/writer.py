"""A Model as `.lump` text, laid out as a person would."""

import re
from collections.abc import Container, Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import groupby

from lumpwise_dsl.expr.builtins import CONSTANTS
from lumpwise_dsl.expr.graph import ONE, ZERO, Expr, is_number
from lumpwise_dsl.expr.printer import format_expression, format_name
from lumpwise_dsl.lump.semantics.assembly import CAVEAT
from lumpwise_dsl.lump.syntax.keywords import EVENT_CHOICES
from lumpwise_dsl.lump.syntax.tokens import spell_name, spell_text
from lumpwise_dsl.model import Event, Function, Model, Observable, Reaction, Side, Species
from lumpwise_dsl.model.coverage import ODE_PARTS, require_handled
from lumpwise_dsl.model.renaming import names_and_labels

_WIDTH = 100
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def write_model(model: Model) -> str:
    """Text that reads back as the same model. Aliases and protection of names that are gone are left out."""
    require_handled(model, ODE_PARTS | {"events"}, "the `.lump` format")
    printer = _Printer(model.declared_names())
    sections = [
        _header(model),
        _lists("compartment", ((printer.assignment(c.name, c.size), c.note) for c in model.compartments)),
        _lists("parameter", ((printer.assignment(p.name, p.value), p.note) for p in model.parameters)),
        _species(model.species, printer),
        _statements((printer.function(function), function.note) for function in model.functions),
        _statements(
            (printer.wrapped(f"let {format_name(d.name)} = ", d.value), d.note) for d in model.definitions
        ),
        _statements((printer.reaction(reaction), reaction.note) for reaction in model.reactions),
        _statements(
            (printer.wrapped(f"{format_name(o.species)}' = ", o.derivative), o.note) for o in model.odes
        ),
        _statements((printer.event(event), event.note) for event in model.events),
        _goals(model, printer),
        _aliases(model),
    ]
    blocks = [block for lines in sections if (block := "\n".join(lines).strip("\n"))]
    # A file needs at least one statement.
    if all(line[:1] in ("", "#") for block in blocks for line in block.split("\n")):
        blocks.append("option parameters = symbolic")
    # A comment at the very top would be read as a note on the whole model.
    if blocks and not _header(model) and blocks[0].startswith("#"):
        blocks.insert(0, "#")
    return "\n\n".join(blocks) + "\n"


class _Printer:
    """Prints the parts of one model. A network repeats its sides and constants, so each is printed once."""

    def __init__(self, declared: Container[str]) -> None:
        self._declared = declared
        self._printed: dict[Expr, str] = {}
        self._sides: dict[Side, str] = {}

    def expression(self, expr: Expr) -> str:
        if expr not in self._printed:
            self._printed[expr] = format_expression(expr, self._declared)
        return self._printed[expr]

    def assignment(self, name: str, value: Expr | None) -> str:
        return format_name(name) if value is None else f"{format_name(name)} = {self.expression(value)}"

    def wrapped(self, head: str, expr: Expr) -> str:
        """A sum that is far too long for a line goes on over several, inside brackets."""
        whole = head + self.expression(expr)
        if len(whole) <= _WIDTH + 20 or expr.kind != "sum":
            return whole
        terms = [self._term(expr.args[0]), *map(self._signed_term, expr.args[1:])]
        return "\n".join([f"{head}(", *_packed("    ", terms, " "), ")"])

    def _term(self, term: Expr) -> str:
        # Printing a sum puts in just the brackets that a term needs there.
        return (
            self.expression(ONE + term).removeprefix("1 + ") if term.kind == "call" else self.expression(term)
        )

    def _signed_term(self, term: Expr) -> str:
        return self.expression(ONE + term).removeprefix("1 ")

    def function(self, function: Function) -> str:
        head = f"function {format_name(function.name)}({', '.join(map(format_name, function.arguments))}) = "
        shadowed = {name for name in CONSTANTS if name in self._declared or name in function.arguments}
        return _Printer(shadowed).wrapped(head, function.body)

    def reaction(self, reaction: Reaction) -> str:
        two_constants = reaction.mass_action and reaction.backward is not None
        both_ways = two_constants or (reaction.reversible and not reaction.mass_action)
        products, rate = self._side(reaction.products), self.expression(reaction.rate)
        if not products and not reaction.mass_action and rate.startswith("rate"):
            products = "0"
        label = reaction.name and f"{format_name(reaction.name)}:"
        head = " ".join(
            filter(None, (label, self._side(reaction.reactants), "<->" if both_ways else "->", products))
        )
        if not reaction.mass_action:
            return self.wrapped(f"{head} rate ", reaction.rate)
        return f"{head} @ {rate}" + (f", {self.expression(reaction.backward)}" if reaction.backward else "")

    def _side(self, side: Side) -> str:
        if side not in self._sides:
            self._sides[side] = " + ".join(
                self._count(count) + spell_name(species) for species, count in side
            )
        return self._sides[side]

    def _count(self, count: Expr) -> str:
        if is_number(count, 1):
            return ""
        text = self.expression(count)
        return f"{text} " if re.fullmatch(r"[0-9.]+(/[0-9.]+)?", text) else f"({text}) "

    def event(self, event: Event) -> str:
        label = "`when`" if event.name == "when" else event.name and format_name(event.name)
        head = " ".join(filter(None, ("event", label, "when", self.expression(event.trigger))))
        if event.delay is not None:
            head += f" after {self.expression(event.delay)}"
        if event.priority is not None:
            head += f", priority {self.expression(event.priority)}"
        for words, (field, value) in EVENT_CHOICES.items():
            if getattr(event, field) == value:
                head += f", {words}"
        assignments = [self.assignment(target, value) for target, value in event.assignments]
        whole = f"{head}: {', '.join(assignments) or '()'}"
        if len(whole) <= _WIDTH + 20 or len(assignments) < 2:
            return whole
        return f"{head}: (\n" + ",\n".join(_packed("    ", assignments, ", ")) + "\n)"

    def observable(self, observable: Observable, head: str = "") -> str:
        return self.wrapped(
            head + (observable.name and f"{format_name(observable.name)} = "), observable.value
        )


def _header(model: Model) -> list[str]:
    lines = [_comment(line) for note in model.notes for line in note.splitlines() or [""]]
    lines += [CAVEAT + _CONTROL.sub("\ufffd", " ".join(caveat.split())) for caveat in model.caveats]
    return [*lines, f"model {format_name(model.name)}"] if model.name else lines


def _species(species: Sequence[Species], printer: _Printer) -> Iterator[str]:
    def entry(one: Species) -> tuple[str, str]:
        home = "" if one.compartment is None else f" in {format_name(one.compartment)}"
        return printer.assignment(one.name, None if one.initial is ZERO else one.initial) + home, one.note

    for (fixed, _), run in groupby(species, lambda one: (one.fixed, one.compartment)):
        yield from _lists("fixed species" if fixed else "species", map(entry, run))


def _goals(model: Model, printer: _Printer) -> Iterator[str]:
    for short, run in groupby(model.observables, lambda one: "\n" not in printer.observable(one)):
        if short:
            yield from _packed("observe ", map(printer.observable, run), ", ")
        else:
            yield from (printer.observable(one, "observe ") for one in run)
    if model.parameter_mode != "symbolic":
        yield f"option parameters = {model.parameter_mode}"
    options = model.options
    for key, value in (("tolerance", options.tolerance), ("until", options.until), ("vary", options.vary)):
        if value is not None:
            yield f"option {key} = " + (_decimal(value) if key == "until" else f"{_decimal(value, 2)}%")
    species = {one.name for one in model.species} if options.protect else set()
    yield from _packed("option protect = ", (format_name(p) for p in options.protect if p in species), ", ")
    if options.fewer_parameters:
        yield "option fewer_parameters = true"


def _decimal(value: float, shift: int = 0) -> str:
    """The shortest spelling of the double, with its point moved to the right by `shift`."""
    number = Decimal(str(value)).scaleb(shift).normalize()
    return format(number, "f" if -7 < number.adjusted() < 10 else "e")


def _aliases(model: Model) -> Iterator[str]:
    """They come last, so that they do not stand between the reader and the model."""
    waiting = names_and_labels(model) if model.aliases else set()
    for name, display, source_id in model.aliases:
        if name in waiting and (display or source_id):
            waiting.remove(name)
            parts = display and spell_text(display), source_id and f"id {format_name(source_id)}"
            yield " ".join(filter(None, ("alias", format_name(name), *parts)))


def _lists(keyword: str, entries: Iterable[tuple[str, str]]) -> Iterator[str]:
    """Several entries to a line. One with a comment beside it has a line of its own."""
    run: list[str] = []
    for code, note in entries:
        above, beside = _comments(note)
        if above or beside:
            yield from _packed(f"{keyword} ", run, ", ")
            yield from above
            run = []
        if beside:
            yield f"{keyword} {code}{beside}"
        else:
            run.append(code)
    yield from _packed(f"{keyword} ", run, ", ")


def _statements(entries: Iterable[tuple[str, str]]) -> Iterator[str]:
    for code, note in entries:
        above, beside = _comments(note) if note else ([], "")
        yield from above
        yield code + beside


def _packed(start: str, parts: Iterable[str], separator: str) -> Iterator[str]:
    line = ""
    for part in parts:
        if line and len(line) + len(separator) + len(part) > _WIDTH:
            yield line
            line = ""
        line += (separator if line else start) + part
    if line:
        yield line


def _comments(note: str) -> tuple[list[str], str]:
    """The lines above an item, with a blank one first, and the comment beside it."""
    *above, beside = f"{note}\n".splitlines() if not note.endswith("\r") else [*note.splitlines(), ""]
    return ["", *map(_comment, above)] if above else [], f"  {_comment(beside)}" if beside.strip() else ""


def _comment(line: str) -> str:
    comment = f"# {_CONTROL.sub(chr(0xFFFD), line)}".rstrip()
    return comment.replace("# ", "#", 1) if comment.startswith(CAVEAT) else comment
