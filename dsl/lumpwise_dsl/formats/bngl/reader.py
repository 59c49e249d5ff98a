"""Reading a `.bngl` file as the model of its network, with every place in the user's own file."""

import re
from contextlib import suppress
from dataclasses import replace

from lumpwise_dsl.diagnostics import Diagnostic, ModelError, Span, Subject
from lumpwise_dsl.expr.graph import ZERO
from lumpwise_dsl.formats import bionetgen
from lumpwise_dsl.formats.bionetgen.blocks import code_of
from lumpwise_dsl.formats.bionetgen.rates import precedence_warning
from lumpwise_dsl.formats.bngl import cache
from lumpwise_dsl.formats.bngl.generator import UNFINISHED, generate_network
from lumpwise_dsl.formats.bngl.installation import bionetgen_folder
from lumpwise_dsl.formats.bngl.screen import Rules, screen
from lumpwise_dsl.formats.common.infix import InfixParser
from lumpwise_dsl.formats.common.source import Source
from lumpwise_dsl.model import Model
from lumpwise_dsl.sources import DEFAULT_OPTIONS, Reading, ReadOptions

_LABEL = r"(?:[0-9]+\s+)?(?:\w+\s*:\s+)?"
_DECLARATIONS = {
    "parameters": re.compile(rf"{_LABEL}(\w+)\s*=?"),
    "functions": re.compile(rf"{_LABEL}(\w+)\s*(?:\([\w, ]*\))?\s*=?"),
    "observables": re.compile(rf"{_LABEL}(?:(?:Molecules|Species)\s+)?(\w+)"),
}
_RULE_NAME = re.compile(r"(\w+)\s*:")
_FIRST_RULE = re.compile(r"(?:_reverse_)?(\w*)")


def read(text: str, options: ReadOptions = DEFAULT_OPTIONS) -> Reading:
    source = Source(text, code_of(text))
    if re.search(r"(?m)^[ \t]*begin[ \t]+reactions[ \t]*$", source.code):
        return bionetgen.read(text, options)
    try:
        rules = screen(source)
        if source.errors:
            return source.reading(None)
        names = _declarations(source, rules)
        network = _network(rules, options)
    except ModelError as error:
        placed = (replace(each, span=each.span or source.line(0)) for each in error.diagnostics)
        return Reading(None, tuple(placed), text)
    generated = bionetgen.read(network)
    for diagnostic in generated.diagnostics:
        if diagnostic.severity == "error":
            source.diagnostics.append(_in_rules(diagnostic, generated, names, rules))
    if generated.model is None:
        return source.reading(None)
    model = _with_bounds(generated.model, source, rules, network.startswith(UNFINISHED))
    return replace(source.reading(model), places=_places(model, names, rules))


def _network(rules: Rules, options: ReadOptions) -> str:
    folder = bionetgen_folder()
    entry = cache.entry_for(rules.text(), folder)
    if (network := cache.load(entry)) is None:
        network = generate_network(rules, folder, options.progress)
        cache.store(entry, network)
    return network


def _declarations(source: Source, rules: Rules) -> dict[str, Span]:
    """Where each name is declared. Warns of the formulas that BioNetGen brackets in its own way."""
    names = {}
    parser = InfixParser(lambda function, args: ZERO, from_left=True)
    for _, block, span in rules.lines:
        if block in _DECLARATIONS and (found := _DECLARATIONS[block].match(source.code, *span)):
            names[found[1]] = Span(*found.span(1))
            if block != "observables":
                with suppress(ModelError):
                    parser.parse(source.code[found.end() : span.end], found.end())
    source.diagnostics += map(precedence_warning, dict.fromkeys(parser.ambiguous))
    return names


def _in_rules(error: Diagnostic, generated: Reading, names: dict[str, Span], rules: Rules) -> Diagnostic:
    """An error in the network, at the declaration that its line comes from."""
    start = generated.text.rfind("\n", 0, error.span.start if error.span else 0) + 1
    head = re.compile(r" *[0-9]+ +(\w+)").match(generated.text, start)
    return replace(error, span=names.get(head[1] if head else "", rules.generation), subject=None)


def _with_bounds(model: Model, source: Source, rules: Rules, unfinished: bool) -> Model:
    """Bounds on the complexes are part of what the author means. A network that is cut short seldom is."""
    iterations, molecules, copies = rules.bounds
    most = [f"{count} of {molecule}" for molecule, count in copies]
    most += [f"{molecules} molecules in all"] * (molecules is not None)
    if most:
        model = replace(model, notes=(f"The rules make only complexes with at most {', '.join(most)}.",))
    if unfinished:
        caveat = (
            f"the network was still growing at max_iter = {iterations}, so it may lack species and reactions"
        )
        source.report(
            "network-unfinished", caveat, rules.generation, "raise `max_iter`, or leave it out", "warning"
        )
        model = replace(model, caveats=(caveat,))
    return model


def _places(model: Model, names: dict[str, Span], rules: Rules) -> dict[Subject, Span]:
    """A reaction is placed at the rule that made it. BioNetGen numbers the rules that have no name."""
    places: dict[Subject, Span] = {("name", key): span for key, span in names.items()}
    for index, observable in enumerate(model.observables):
        places["observable", index] = names.get(observable.name or observable.value.text, rules.generation)
    by_name, unnamed = {}, 0
    for text, block, span in rules.lines:
        if block == "reaction rules":
            label = _RULE_NAME.match(text)
            unnamed += label is None
            by_name[label[1] if label else f"_R{unnamed}"] = span
    for index, reaction in enumerate(model.reactions):
        rule = _FIRST_RULE.match(reaction.note)
        places["reaction", index] = by_name.get(rule[1] if rule else "", rules.generation)
    return places
