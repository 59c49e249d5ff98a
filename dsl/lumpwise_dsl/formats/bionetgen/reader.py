"""Reading a `.net` file as a model. Groups become definitions, and are the observables."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import TypeVar

from lumpwise_dsl.collector import collector_paused
from lumpwise_dsl.diagnostics import Diagnostic, ModelError, model_error
from lumpwise_dsl.diagnostics.lines import line_starts
from lumpwise_dsl.expr.graph import ONE, ZERO, Expr, add, name
from lumpwise_dsl.expr.printer import NAME_PATTERN
from lumpwise_dsl.expr.walks import walk
from lumpwise_dsl.formats.bionetgen.blocks import Blocks, Entry, code_of, entry_of, read_blocks
from lumpwise_dsl.formats.bionetgen.patterns import describe, distinct_names
from lumpwise_dsl.formats.bionetgen.rates import NAMED_LAW, make_parser, named_law_flux, precedence_warning
from lumpwise_dsl.formats.common.infix import checked_number
from lumpwise_dsl.formats.common.source import Source, trimmed
from lumpwise_dsl.memo import Memo
from lumpwise_dsl.model import Definition, Function, Model, Observable, Parameter, Reaction, Side, Species
from lumpwise_dsl.model.dynamics import make_side, mass_action_flux
from lumpwise_dsl.model.inliner import Inliner
from lumpwise_dsl.model.shorthands import SHORTHANDS
from lumpwise_dsl.model.validation import validate
from lumpwise_dsl.sources import DEFAULT_OPTIONS, Reading, ReadOptions

T = TypeVar("T")

_NAME = re.compile(NAME_PATTERN)
_SIGNATURE = re.compile(rf"({NAME_PATTERN})(?:\(\s*((?:{NAME_PATTERN}\s*(?:,\s*|(?=\))))*)\))?")
_MEMBER = re.compile(r"\s*(?:([0-9]+(?:\.[0-9]+)?)\s*\*\s*)?([0-9]{1,18})\s*")
_TABLE = re.compile(r"\btfun\s*\(", re.IGNORECASE)
_PRODUCTS = re.compile(r"\s*(\S*)")
_PLAIN_LINE = re.compile(r"\s*[0-9]+\s+[0-9,]+\s+[0-9,]+\s+(\S.*)")
_LABEL = re.compile(r"[^#\n]*#([^\r\n]*)")


@collector_paused()
def read(text: str, options: ReadOptions = DEFAULT_OPTIONS) -> Reading:
    source = Source(text, code_of(text))
    try:
        blocks = read_blocks(source)
        return source.reading(None if blocks is None else _Reader(source, blocks).model())
    except ModelError as error:
        return Reading(None, error.diagnostics, text)


class _Reader:
    def __init__(self, source: Source, outline: Blocks) -> None:
        blocks = outline.entries
        self._source, self._blocks, self._stretches = source, blocks, outline.reactions
        self._parameters = self._declare("parameters", _NAME)
        self._functions = self._declare("functions", _SIGNATURE)
        # In formulas, a name that a group shares with a parameter or a function means the latter.
        self._hidden_groups = {e.head: e for e in reversed(blocks["groups"]) if e.head in source.names}
        self._groups = self._declare("groups", _NAME, self._hidden_groups)
        self._arguments = {key: _NAME.findall(entry.head)[1:] for key, entry in self._functions.items()}
        self._parser = make_parser(set(source.names), {key: len(a) for key, a in self._arguments.items()})
        # A function of the file's own hides the shorthand of that name, which a named law must not call.
        self._write_out_hidden = Inliner({}, {k: f for k, f in SHORTHANDS.items() if k in self._functions})
        self._species = self._name_species()
        self._sides: dict[str, tuple[Side, list[Expr]]] = {"0": ((), [])}
        self._rates: dict[str, tuple[Expr, bool]] = {}
        # The reactions that were read in full. Each of the others has the rate of one of these, and plain sides.
        self._samples: list[Reaction] = []

    def model(self) -> Model:
        source = self._source
        parameters = self._each(self._parameters.values(), lambda e: Parameter(e.head, self._value(e)))
        species = self._each(self._blocks["species"], self._one_species)
        groups = self._each(self._groups.values(), lambda entry: Definition(entry.head, self._group(entry)))
        functions = self._each(self._functions.values(), self._function)
        hidden = self._each(self._hidden_groups.values(), lambda e: Observable(self._group(e), e.head))
        observed = {
            self._groups[g.name].offset: Observable(name(g.name)) for g in groups if g.value is not ZERO
        }
        observed |= {self._hidden_groups[o.name].offset: o for o in hidden if o.value is not ZERO}
        source.observables += map(source.line, sorted(observed))
        model = Model(
            parameters=tuple(parameters),
            species=tuple(species),
            functions=tuple(function for function in functions if function.arguments),
            definitions=(
                *(group for group in groups if group.value is not name(group.name)),
                *(
                    Definition(function.name, function.body)
                    for function in functions
                    if not function.arguments
                ),
            ),
            reactions=tuple(self._reactions()),
            observables=tuple(observed[offset] for offset in sorted(observed)),
        )
        for span in dict.fromkeys(self._parser.ambiguous):
            source.add(precedence_warning(span))
        if not source.errors:
            self._check(model)
        return model

    def _check(self, model: Model) -> None:
        source = self._source
        if not model.species:
            source.report("not-a-model", "this network has no species", source.line(0))
        sampled = validate(replace(model, reactions=tuple(self._samples)))
        for diagnostic in validate(model) if sampled else ():
            if diagnostic.severity == "error":
                source.add(diagnostic)
        # The names that species were given are not the file's, so nothing in it can mean them.
        invented = set(self._species.values()) - self._groups.keys()
        arguments = {argument for names in self._arguments.values() for argument in names}
        for key in (invented & self._parser.names.keys()) - arguments:
            source.report("unknown-name", f"unknown name `{key}`", source.word(key, self._parser.names[key]))

    def _each(self, entries: Iterable[Entry], read_one: Callable[[Entry], T]) -> list[T]:
        results = []
        for entry in entries:
            try:
                results.append(read_one(entry))
            except ModelError as error:
                self._source.absorb(error, entry.offset)
        return results

    def _declare(
        self, block: str, head: re.Pattern[str], but: Mapping[str, Entry] | None = None
    ) -> dict[str, Entry]:
        declared = {}
        for entry in self._blocks[block]:
            key = entry.head.partition("(")[0]
            if not head.fullmatch(entry.head):
                self._source.report(
                    "syntax", "expected a name after the index", self._source.line(entry.offset)
                )
            elif not (but and but.get(key) is entry) and self._source.declare(key, entry.head_offset):
                declared[key] = entry
        return declared

    def _name_species(self) -> dict[int, str]:
        entries: dict[int, Entry] = {}
        for entry in self._blocks["species"]:
            if entries.setdefault(entry.number, entry) is not entry:
                message = f"two species have the index {entry.number}"
                self._source.report("duplicate-name", message, self._source.line(entry.offset))
        misplaced = next((e for place, e in enumerate(entries.values(), 1) if e.number != place), None)
        if misplaced and not self._source.errors:
            message = "the species are not numbered 1, 2, 3 in order, and are taken by these numbers"
            hint = "BioNetGen's simulator does the same, but BNG2.pl counts the lines instead"
            self._source.report(
                "ambiguous-index", message, self._source.line(misplaced.offset), hint, "warning"
            )
        wanted = {index: describe(entry.head, index) for index, entry in entries.items()}
        # A species may share its name with a group that holds just that species.
        plain = distinct_names(wanted, ())
        same = {
            key
            for index, key in plain.items()
            if key in self._groups and self._groups[key].rest.strip() == str(index)
        }
        names = distinct_names(wanted, self._source.names.keys() - same)
        self._source.names |= {key: entries[index].head_offset for index, key in names.items()}
        return names

    def _value(self, entry: Entry) -> Expr:
        return self._parser.parse(entry.rest, entry.rest_offset)

    def _one_species(self, entry: Entry) -> Species:
        pattern = entry.head.replace("$", "")
        return Species(self._species[entry.number], self._value(entry), pattern != entry.head, note=pattern)

    def _function(self, entry: Entry) -> Function:
        key = entry.head.partition("(")[0]
        if _TABLE.search(entry.rest):
            hint = "write it as a formula; `if(time() < 1, a, b)` gives a step"
            raise model_error("unsupported-construct", "tabulated functions (`tfun`) are not supported", hint)
        return Function(key, tuple(self._arguments[key]), self._value(entry))

    def _group(self, entry: Entry) -> Expr:
        members = self._members(entry.rest, entry.rest_offset) if entry.rest.strip() else []
        return add(weight * name(species) for species, weight in members)

    def _members(self, text: str, offset: int) -> list[tuple[str, Expr]]:
        """The species in a list of indices such as `9,2*10`, with their weights."""
        members = []
        for piece in text.split(","):
            found = _MEMBER.fullmatch(piece)
            if found is None:
                message = "expected the indices of species, such as `1,2`"
                raise ModelError([Diagnostic("syntax", message, trimmed(text, offset))])
            if int(found[2]) not in self._species:
                message = f"no species has the index {found[2]}"
                raise ModelError([Diagnostic("unknown-name", message, trimmed(text, offset))])
            members.append((self._species[int(found[2])], checked_number(found[1]) if found[1] else ONE))
        return members

    def _side(self, text: str, offset: int) -> tuple[Side, list[Expr]]:
        """The side, and its species in the order written, with repeats."""
        if text not in self._sides:
            members = self._members(text, offset)
            if "*" in text:
                raise ModelError(
                    [Diagnostic("syntax", "a side repeats an index, as in `1,1`", trimmed(text, offset))]
                )
            self._sides[text] = make_side(members), [name(species) for species, _ in members]
        return self._sides[text]

    def _reactions(self) -> list[Reaction]:
        """A line whose rate and comment have been seen before, and whose sides are plain, is not parsed."""
        source, new = self._source, tuple.__new__
        terms = {str(index): (species, ONE) for index, species in self._species.items()}
        sides = Memo[str, Side](lambda text: make_side([terms[index] for index in text.split(",")]))
        sides["0"] = ()
        endings: dict[str, tuple[Expr, str]] = {}
        reactions: list[Reaction] = []
        for start, end in self._stretches:
            text, code = source.text[start:end], source.code[start:end]
            is_plain = text.isascii() and "\\" not in text and text.count("\n") == code.count("\n")
            lines = (text if is_plain else code).removesuffix("\n").split("\n")
            offsets = line_starts(lines, start)
            source.reactions += offsets
            for line, offset in zip(lines, offsets, strict=True):
                try:
                    _, left, right, ending = line.split(None, 3 if is_plain else 0)
                    rate, note = endings[ending]
                    reactions.append(
                        new(Reaction, (sides[left], sides[right], rate, True, None, False, "", note))
                    )
                except (KeyError, ValueError):
                    entry = entry_of(source.code[offset : offset + len(line)], offset)
                    for reaction in self._each([entry], self._reaction):
                        reactions.append(reaction)
                        self._samples.append(reaction)
                        if is_plain and reaction.mass_action and (found := _PLAIN_LINE.fullmatch(line)):
                            endings[found[1]] = reaction.rate, reaction.note
        return reactions

    def _reaction(self, entry: Entry) -> Reaction:
        reactants, in_order = self._side(entry.head, entry.head_offset)
        written = _PRODUCTS.match(entry.rest)
        assert written is not None
        products, _ = self._side(written[1], entry.rest_offset + written.start(1))
        text, offset = entry.rest[written.end() :].rstrip(), entry.rest_offset + written.end()
        rule = _LABEL.match(self._source.text, offset, entry.rest_offset + len(entry.rest))
        note = rule[1].strip() if rule else ""
        if law := NAMED_LAW.match(text):
            pieces = re.compile(r"\S+").finditer(text, law.end())
            constants = [self._parser.parse(piece[0], offset + piece.start()) for piece in pieces]
            factor = checked_number(law[1]) if law[1] else ONE
            flux = self._write_out_hidden(named_law_flux(law[2], constants, in_order))
            return Reaction(reactants, products, factor * flux, note=note)
        if text not in self._rates:
            rate = self._parser.parse(text, offset)
            leaves = (node for node in walk([rate]) if node.kind in ("name", "time"))
            self._rates[text] = rate, all(leaf.text in self._parameters for leaf in leaves)
        rate, constant = self._rates[text]
        return Reaction(
            reactants,
            products,
            rate if constant else mass_action_flux(rate, reactants, {}),
            constant,
            note=note,
        )
