"""Writing Antimony.

The antimony package is not used for this. It rounds numbers to 15 digits, and prints `(a^b)^c` as `a^b^c`,
which it then reads as `a^(b^c)`.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from lumpwise_dsl.expr.graph import Expr
from lumpwise_dsl.formats.antimony.records import format_record
from lumpwise_dsl.formats.common.comments import commented, one_line
from lumpwise_dsl.formats.common.infix import NUMBER_PATTERN
from lumpwise_dsl.formats.common.names import NameRules
from lumpwise_dsl.formats.common.notation import Notation, in_notation
from lumpwise_dsl.formats.sbml.mathml import CONSTANT_NAMES, FUNCTIONS, OPERATORS, RELATIONS
from lumpwise_dsl.formats.sbml.plain_form import Count, lower, shown_name, signed_number
from lumpwise_dsl.formats.sbml.truth import TO_CONDITION, TO_NUMBER, with_strict_truth
from lumpwise_dsl.model import Event, Model, Reaction, Side, Species
from lumpwise_dsl.model.coverage import ODE_PARTS, require_handled
from lumpwise_dsl.model.doubles import for_export

_RESERVED = """
    __main acos acosh acot acoth acsc acsch after area asec asech asin asinh at atan atanh avogadro
    bernoulli binomial cauchy ceil chisquare compartment const constraint default_compartment delay delete
    DNA end equals event exponential exponentiale ext extent FALSE false False formula function gamma gene
    geneProduct has import in INF inf infinity is laplace length log10 lognormal maximize minimize model
    module nan NAN NaN normal notanumber operator pi piecewise poisson pow rateOf rayleigh reaction
    species sqr sqrt substance substanceOnly time time_unit TRUE True true truncatedExponential
    truncatedGamma truncatedNormal truncatedPoisson uniform unit var volume
"""
_NAME_RULES = NameRules(reserved={*_RESERVED.split(), *OPERATORS}, leading_underscore=True)

_FUNCTIONS = {ours: theirs for theirs, ours in FUNCTIONS.items()}
_RATIO = re.compile(rf"(\w?)\((-?{NUMBER_PATTERN})/({NUMBER_PATTERN})\)")


def write(model: Model) -> str:
    require_handled(model, ODE_PARTS | {"events"}, "Antimony")
    model = for_export(model, "Antimony")
    lowered = lower(model, _NAME_RULES)
    plain = lowered.model
    # Antimony calls events with no label `_E0`, `_E1` and so on, and a later one with that label would replace them.
    if any(event.name.startswith("_E") for event in plain.events):
        fresh = lowered.renaming.namer.fresh
        plain = replace(plain, events=tuple(e._replace(name=e.name or fresh("event")) for e in plain.events))
    # Before a line end, a backslash would join the next line to the comment.
    heading = [line.rstrip("\\ ") for line in commented(model.notes, "//")]
    heading += map(format_record, lowered.records)
    functions = [
        f"function {f.name}({', '.join(f.arguments)})\n  {_formula(f.body)}\nend" for f in plain.functions
    ]
    sections = ("\n".join(f"  {line}" for line in lines) for lines in _sections(plain, lowered.counts))
    body = "\n\n".join(filter(None, sections))
    return "\n\n".join(["\n".join(heading), *functions, f"model *{plain.name}()\n{body}\nend\n"])


def _sections(model: Model, counts: Mapping[Count, str]) -> Iterator[Iterable[str]]:
    assigned = model.assigned_names()
    names = [parameter.name for parameter in model.parameters if parameter.name not in assigned]
    yield [
        *(f"compartment {compartment.name};" for compartment in model.compartments),
        *map(_declaration, model.species),
        *(f"const {', '.join(names[start : start + 8])};" for start in range(0, len(names), 8)),
        *(f"var {parameter.name};" for parameter in model.parameters if parameter.name in assigned),
    ]
    yield (_reaction(reaction, counts) for reaction in model.reactions)
    yield (f"{definition.name} := {_formula(definition.value)};" for definition in model.definitions)
    yield (f"{ode.species}' = {_formula(ode.derivative)};" for ode in model.odes)
    yield map(_event, model.events)
    for values in (
        [(compartment.name, compartment.size) for compartment in model.compartments],
        [(species.name, species.initial) for species in model.species],
        [(parameter.name, parameter.value) for parameter in model.parameters],
        [(identifier, count.value) for count, identifier in counts.items()],
    ):
        yield (f"{key} = {_formula(value)};" for key, value in values if value)
    groups = (
        model.compartments,
        model.species,
        model.parameters,
        model.definitions,
        model.reactions,
        model.events,
    )
    displays = {alias.name: alias.display for alias in model.aliases}
    named = (item for group in groups for item in group if item.name)
    notes = ((item.name, shown_name(item.note) or displays.get(item.name)) for item in named)
    yield (f'{key} is "{_display_name(note)}";' for key, note in notes if note)


def _declaration(species: Species) -> str:
    home = f" in {species.compartment}" if species.compartment else ""
    return f"species {'$' if species.fixed else ''}{species.name}{home};"


def _reaction(reaction: Reaction, counts: Mapping[Count, str]) -> str:
    def side(terms: Side, is_product: bool) -> str:
        return " + ".join(term(Count(reaction.name, is_product, *each)) for each in terms)

    def term(count: Count) -> str:
        written = counts.get(count) or signed_number(count.value)
        return count.species if written == "1" else f"{written} {count.species}"

    arrow = "->" if reaction.reversible else "=>"
    equation = " ".join(filter(None, (side(reaction.reactants, False), arrow, side(reaction.products, True))))
    return f"{reaction.name}: {equation}; {_formula(reaction.rate)};"


def _event(event: Event) -> str:
    label = f"{event.name}: " if event.name else ""
    delay = f"({_formula(event.delay)}) after " if event.delay else ""
    clauses = [f"{label}at {delay}{_formula(event.trigger, is_trigger=True)}"]
    clauses += [f"priority = {_formula(event.priority)}"] if event.priority else []
    flags = {
        "t0": not event.at_start,
        "persistent": event.persistent,
        "fromTrigger": event.values_from_trigger,
    }
    clauses += [f"{flag} = false" for flag, holds in flags.items() if not holds]
    assignments = (f"{target} = {_formula(value)}" for target, value in event.assignments)
    return f"{', '.join(clauses)}: {', '.join(assignments)};"


def _display_name(note: str) -> str:
    return one_line(note).replace('"', "'").replace("\\", "/")


def _formula(expr: Expr, is_trigger: bool = False) -> str:
    return _RATIO.sub(_guard_ratio, in_notation(with_strict_truth(expr, is_trigger), _NOTATION))


def _guard_ratio(ratio: re.Match[str]) -> str:
    """Antimony takes `(1/2)` for one number, also in `f(1/2)`, and has only 32 bits for each half."""
    function, top, bottom = ratio.groups()
    return (
        f"{function}({top}/({bottom}))"
        if function or max(abs(float(top)), float(bottom)) >= 2**31
        else ratio[0]
    )


def _call(function: str, args: list[str]) -> str:
    if function in CONSTANT_NAMES:
        return CONSTANT_NAMES[function]
    if function in RELATIONS.values():
        return f"({args[0]} {function} {args[1]})"
    if function == TO_NUMBER:
        return f"piecewise(1, {args[0]}, 0)"
    if function == TO_CONDITION:
        return f"({args[0]} != 0)"
    if function == "log2":
        return f"log(2, {args[0]})"
    return f"{_FUNCTIONS.get(function, function)}({', '.join(args)})"


_NOTATION = Notation("^", lambda number: signed_number(number) or "", _call)
