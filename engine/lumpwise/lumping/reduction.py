"""The result of a reduction, as immutable plain data."""

from collections.abc import Container, Mapping
from dataclasses import dataclass, field
from itertools import filterfalse
from typing import Literal

from lumpwise.proof.status import Verification
from lumpwise_dsl.expr.graph import Expr, add, name
from lumpwise_dsl.expr.printer import format_expression, format_name
from lumpwise_dsl.model import Model, ParameterMode
from lumpwise_dsl.model.dependencies import reachable_names
from lumpwise_dsl.model.equations import Derivatives
from lumpwise_dsl.model.inliner import formulas

Method = Literal["auto", "closure", "coefficients", "sampling"]
StepKind = Literal["zero", "constant", "quasi-steady", "merge"]

_SHORT_FORM = 6
_GAP = "\0"


@dataclass(frozen=True)
class NamedForm:
    """A linear form with a name. `form` maps each name in it to its coefficient."""

    name: str
    form: Mapping[str, Expr]

    @property
    def definition(self) -> Expr:
        return linear_combination(self.form)


class _OnDemand:
    """A field that may be given a model's `Derivatives` in place of the one that it reads as."""

    def __get__(self, variable: "MacroVariable | None", owner: type) -> Expr:
        if variable is None:
            raise AttributeError  # It has no default.
        value: Expr | Derivatives = vars(variable)["derivative"]
        return value if isinstance(value, Expr) else value.by_species[variable.name]

    def __set__(self, variable: "MacroVariable", value: Expr | Derivatives) -> None:
        vars(variable)["derivative"] = value


@dataclass(frozen=True)
class MacroVariable(NamedForm):
    """A species of the reduced model, with its derivative there. Its `form` is in the original species."""

    derivative: _OnDemand = _OnDemand()

    @property
    def is_species(self) -> bool:
        """Whether this is one of the original species, untouched."""
        return len(self.form) == 1 and self.name in self.form


def linear_combination(form: Mapping[str, Expr]) -> Expr:
    """Positive terms first."""
    terms = [name(key) * value if _only_divides(value) else value * name(key) for key, value in form.items()]
    return add(sorted(terms, key=lambda term: term.kind == "negative"))


def _only_divides(coefficient: Expr) -> bool:
    """Whether it reads better after the species: `x/K` rather than `1/K*x`."""
    if coefficient.kind == "negative":
        coefficient = coefficient.args[0]
    first = coefficient.args[0] if coefficient.kind == "product" else coefficient
    return first.kind == "reciprocal"


@dataclass(frozen=True)
class Total(NamedForm):
    """A conserved sum of macro-variables that has become a parameter, so that `eliminated` needs no equation."""

    eliminated: MacroVariable


@dataclass(frozen=True)
class Rescaling:
    """`before` and `after` count the free parameters, fixed species and conserved totals in the equations.

    `parameters` gives each new one its formula in the original's. Of those, the `replaced` are gone from the equations.
    `scaled` gives each scaled variable or total as a multiple of what it was. It holds where those in `positive` are.
    """

    before: int
    after: int
    parameters: Mapping[str, Expr] = field(default_factory=dict)
    replaced: tuple[str, ...] = ()
    scaled: Mapping[str, Expr] = field(default_factory=dict)
    positive: tuple[str, ...] = ()


@dataclass(frozen=True)
class Step:
    """One assumption about some of the original's `species`, and the model's size and error once it is made.

    That error is from the search's own scenarios.
    """

    kind: StepKind
    species: tuple[str, ...]
    sentence: str
    dimension: int
    error: float


@dataclass(frozen=True)
class Approximation:
    """What was asked for, and the `error` that was measured in `scenarios` drawn from `seed`, which no search saw.

    With no `steps` the reduction is exact, and nothing was measured. Unless it is `complete`, time ran out.
    """

    tolerance: float
    until: float
    vary: float
    error: float
    scenarios: int
    seed: int
    exact_dimension: int
    steps: tuple[Step, ...] = ()
    complete: bool = True


@dataclass(frozen=True, repr=False)
class Reduction:
    """`species` are the columns of the lumping matrix, and `variables` its rows.

    `original` is the given model with the observables and the parameter mode that were used. `model` is
    the reduced one; its observables match the original's, in order. With `totals`, `verification.lower_bound` speaks of
    the lumping before they were eliminated, and nothing is claimed to be minimal.

    An `approximation` is there if a tolerance was given. If that has steps, a total's form is in the original species.
    """

    original: Model
    model: Model
    species: tuple[str, ...]
    variables: tuple[MacroVariable, ...]
    method: Method
    verification: Verification
    warnings: tuple[str, ...] = ()
    seconds: Mapping[str, float] = field(default_factory=dict, compare=False)
    totals: tuple[Total, ...] = ()
    rescaling: Rescaling | None = None
    approximation: Approximation | None = None

    @property
    def dimension(self) -> int:
        return len(self.variables)

    @property
    def parameter_mode(self) -> ParameterMode:
        return self.original.parameter_mode

    @property
    def is_approximate(self) -> bool:
        return self.verification.status == "approximate"

    @property
    def all_variables(self) -> tuple[MacroVariable, ...]:
        """`variables`, then those that conserved totals have eliminated from an exact lumping."""
        if self.is_approximate:
            return self.variables
        return (*self.variables, *(total.eliminated for total in self.totals))

    @property
    def merged(self) -> tuple[str, ...]:
        """The species that live on only inside macro-variables."""
        scaled = self.rescaling.scaled if self.rescaling else {}
        sums = [
            v for v in self.all_variables if not v.is_species and (len(v.form) > 1 or v.name not in scaled)
        ]
        uses = set[str]().union(*[variable.form for variable in sums])
        return tuple(filter(uses.__contains__, self.species))

    @property
    def dropped(self) -> tuple[str, ...]:
        """The species that the observables do not need."""
        needed = set[str]().union(*[variable.form for variable in self.all_variables])
        needed |= self.model.declared_names() if self.is_approximate else set()
        return tuple(filterfalse(needed.__contains__, self.species))

    @property
    def dropped_parameters(self) -> tuple[str, ...]:
        """The parameters that neither the reduced model nor a macro-variable needs."""
        original = self.original
        if original.parameter_mode == "values":
            return ()  # The numbers took their place, whether or not they matter.
        coefficients = {value for variable in self.all_variables for value in variable.form.values()}
        coefficients.update(self.rescaling.parameters.values() if self.rescaling else ())
        needed = self.model.declared_names() | reachable_names(original, coefficients)
        needed |= {species for variable in self.all_variables for species in variable.form}
        return tuple(parameter.name for parameter in original.parameters if parameter.name not in needed)


def reduced_formulas(reduction: Reduction) -> dict[str, Expr]:
    """The names that a reduced equation can do without.

    A parameter that was a fixed species, or is a conserved total, is not among them: its formula is only the
    value that it starts with.
    """
    symbols = {species.name for species in reduction.original.species} | {
        total.name for total in reduction.totals
    }
    symbols &= {parameter.name for parameter in reduction.model.parameters}
    return {key: value for key, value in formulas(reduction.model).items() if key not in symbols}


def new_names(reduction: Reduction) -> list[NamedForm]:
    """What a reader must have defined: the macro-variables, eliminated ones too, then the conserved totals."""
    variables = [variable for variable in reduction.all_variables if not variable.is_species]
    return [*variables, *(total for total in reduction.totals if total.name not in total.form)]


def definition_lines(reduction: Reduction) -> list[str]:
    """`y2 = x2/K2 + x3/K3`, for each of `new_names`."""
    declared = reduction.original.declared_names()
    return [
        f"{format_name(new.name)} = {_form_text(new.form, declared)}"
        + " (conserved)" * isinstance(new, Total)
        for new in new_names(reduction)
    ]


def _form_text(form: Mapping[str, Expr], declared: Container[str]) -> str:
    """The text of its `linear_combination`. A long form has few coefficients, so each is printed once, round a gap."""
    if len(form) <= _SHORT_FORM:
        return format_expression(linear_combination(form), declared)
    around = {}
    for coefficient in set(form.values()):
        text = format_expression(name("x") + linear_combination({_GAP: coefficient}), declared)
        around[coefficient] = text.removeprefix("x").split(format_name(_GAP))
    if any(len(parts) != 2 for parts in around.values()):
        return format_expression(linear_combination(form), declared)
    first, *rest = sorted(form.items(), key=lambda item: item[1].kind == "negative")
    terms = [format_name(key).join(around[coefficient]) for key, coefficient in rest]
    return format_expression(linear_combination(dict([first])), declared) + "".join(terms)
