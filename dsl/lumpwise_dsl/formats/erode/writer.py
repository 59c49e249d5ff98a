"""Writing a model as an ERODE file."""

from collections.abc import Iterator, Sequence
from functools import reduce

from lumpwise_dsl import limits
from lumpwise_dsl.diagnostics import ModelError, model_error
from lumpwise_dsl.expr.graph import ONE, TIME, ZERO, Expr, name, names_in, number, written_size
from lumpwise_dsl.expr.walks import walk
from lumpwise_dsl.formats.common.comments import commented, head_lines, one_line, with_note
from lumpwise_dsl.formats.common.names import Namer, NameRules, legal_name, rename_model
from lumpwise_dsl.formats.common.notation import Notation, in_notation, plain_number
from lumpwise_dsl.formats.erode.observables import is_linear
from lumpwise_dsl.model import Model, Parameter, Reaction, Side, Species
from lumpwise_dsl.model.coverage import ODE_PARTS, require_handled
from lumpwise_dsl.model.dependencies import Dependencies
from lumpwise_dsl.model.dynamics import derivatives, mass_action_flux
from lumpwise_dsl.model.inliner import Inliner, callable_functions, held_species, initial_values

# ERODE's keywords and constants, and its commands' arguments, which are keywords too.
_RESERVED = (
    "E N n d Q alpha delta lambda epsilon phi pi Pi PI euler min max abs begin end model symbolic parameters "
    "init inits partition reactions ODE views alginit algebraic constraints arbitrary Hill h_K h_R1 h_R2 h_n1 "
    "h_n2 true false and or not this time tEnd steps repeats method format library fileIn fileOut csvFile "
    "reducedFile prePartition viewPlot write"
)
_RULES = NameRules(set(_RESERVED.split()))


def write(original: Model) -> str:
    require_handled(original, ODE_PARTS, "ERODE")
    renaming = rename_model(original, _RULES)
    model, namer = renaming.model, renaming.namer
    if not model.species:
        raise model_error("cannot-export", "ERODE cannot express a model with no species")
    code = _Code(model)
    held = held_species(model)
    changing = [species.name for species in model.species if species.name not in held]
    for before, observable in zip(original.observables, model.observables, strict=True):
        if not is_linear(code.inline(observable.value), changing):
            raise _inexpressible(f"the non-linear observable `{before.name or before.value}`")
    sink = namer.fresh("SINK")
    remarks = []
    if _fits_reactions(model):
        network = _Network(model, code, namer, sink)
        dynamics = _section("reactions", [line for r in model.reactions for line in network.lines(r)])
        extra = [sink] * network.needs_sink
        remarks += [f"{sink} stands for an empty side of a reaction."] * network.needs_sink
    else:
        notes = {ode.species: ode.note for ode in model.odes}
        odes = [
            with_note(f"d({s}) = {code(rate)}", notes.get(s, ""), "//")
            for s, rate in derivatives(model).items()
        ]
        dynamics, extra = _section("ODE", odes), []
    if model.parameter_mode != "symbolic":
        remarks.append(f"ERODE has no place for this setting: use `--parameters {model.parameter_mode}`.")
    starts = initial_values(model)
    views = [
        f"{o.name or (o.value.text if o.value.kind == 'name' else namer.fresh(f'view{index}'))} = {code(o.value)}"
        for index, o in enumerate(model.observables, 1)
    ]
    lines = [
        *commented(head_lines(model, renaming.lines(), remarks), "//"),
        f"begin model {legal_name(model.name or 'unnamed', _RULES)}",
        *_parameters(model, code),
        *_section(
            "init", [*(_species(species, starts[species.name], code) for species in model.species), *extra]
        ),
        *dynamics,
        *_section("views", views),
        "end model",
    ]
    return "\n".join(lines) + "\n"


class _Code:
    """Writes expressions with functions and definitions written out, since ERODE has neither."""

    def __init__(self, model: Model) -> None:
        self.inline = Inliner({d.name: d.value for d in model.definitions}, callable_functions(model))
        self._sizes: dict[Expr, int] = {}
        self._length = 0

    def __call__(self, expr: Expr) -> str:
        expr = self.inline(expr)
        if written_size(expr, self._sizes) > limits.EXPANDED_NODES:
            raise limits.exceeded(
                "writing out the definitions for ERODE", limits.EXPANDED_NODES, "operations"
            )
        if TIME in walk([expr]):
            raise _inexpressible("a model that depends on `time`")
        text = in_notation(expr, Notation("^", plain_number, _call))
        self._length += len(text)
        if self._length > limits.FILE_BYTES:
            raise limits.exceeded("the size of the ERODE file", limits.FILE_BYTES, "bytes")
        return text


class _Network:
    """Writes reactions one way at a time, with something on each side, and fixed species given back."""

    def __init__(self, model: Model, code: _Code, namer: Namer, sink: str) -> None:
        self.needs_sink = False
        self._code, self._namer, self._sink = code, namer, sink
        self._species = [species.name for species in model.species]
        self._variable = set(self._species)
        self._fixed = {species.name for species in model.species if species.fixed}

    def lines(self, reaction: Reaction) -> Iterator[str]:
        left, right, label = reaction.reactants, reaction.products, reaction.name
        yield with_note(
            self._line(left, right, reaction.rate, reaction.mass_action, label), reaction.note, "//"
        )
        if reaction.mass_action and reaction.backward is not None:
            yield self._line(
                right, left, reaction.backward, True, label and self._namer.fresh(f"{label}_back")
            )

    def _line(self, left: Side, right: Side, rate: Expr, mass_action: bool, label: str) -> str:
        if mass_action and not (left and self._variable.isdisjoint(names_in(self._code.inline(rate)))):
            rate, mass_action = mass_action_flux(rate, left, {}), False
        right = (
            *(term for term in right if term[0] not in self._fixed),
            *(t for t in left if t[0] in self._fixed),
        )
        if not left:
            # The rate is the whole flux by now, so a species that is taken and given back changes nothing.
            first, count = right[0] if right else (self._species[0], ZERO)
            left, right = ((first, ONE),), ((first, number(count.value + 1)), *right[1:])
        if not right:
            right, self.needs_sink = ((self._sink, ONE),), True
        written = f"{_side(left)} -> {_side(right)} , {'arbitrary ' * (not mass_action)}{self._code(rate)}"
        return f"{written} [{label}]" if label else written


def _fits_reactions(model: Model) -> bool:
    """ERODE has either reactions or ODEs, no compartments, and only whole stoichiometries."""
    counts = {count for r in model.reactions for _, count in (*r.reactants, *r.products)}
    whole = all(count.kind == "number" and count.value.denominator == 1 and count.value for count in counts)
    return (
        bool(model.reactions) and whole and not model.odes and not any(s.compartment for s in model.species)
    )


def _parameters(model: Model, code: _Code) -> list[str]:
    constants = {c.name: Parameter(*c) for c in model.compartments} | {p.name: p for p in model.parameters}
    values = {key: code.inline(c.value) for key, c in constants.items() if c.value is not None}
    needed = Dependencies(values).reached(map(name, constants))
    ordered = [constants[each.text] for each in needed if each.kind == "name"]
    symbolic = [with_note(c.name, c.note, "//") for c in ordered if c.value is None]
    valued = [with_note(f"{c.name} = {code(c.value)}", c.note, "//") for c in ordered if c.value is not None]
    return [*_section("symbolic parameters", symbolic), *_section("parameters", valued)]


def _species(species: Species, start: Expr, code: _Code) -> str:
    line = species.name if start is ZERO else f"{species.name} = {code(start)}"
    note = one_line(species.note).strip().replace('"', "'").replace("\\", "/")
    return f'{line} ("{note}")' if note else line


def _side(side: Side) -> str:
    return " + ".join(species if n.value == 1 else f"{n.value}*{species}" for species, n in side)


def _section(title: str, lines: Sequence[str]) -> list[str]:
    return [f" begin {title}", *(f"  {line}" for line in lines), f" end {title}"] if lines else []


def _call(function: str, args: list[str]) -> str:
    if function == "sqrt":
        return f"(({args[0]})^0.5)"
    if function == "abs":
        return f"abs({args[0]})"
    if function not in ("min", "max"):
        raise _inexpressible(f"`{function}`: its only functions are `min`, `max` and `abs`")
    return reduce(lambda left, right: f"{function}({left}, {right})", args) if args[1:] else f"({args[0]})"


def _inexpressible(what: str) -> ModelError:
    return model_error("cannot-export", f"ERODE cannot express {what}", "export the model as SBML instead")
