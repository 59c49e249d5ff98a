"""The result of a reduction, as immutable plain data."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from lumpwise_dsl.expressions import Expr, add, name
from lumpwise_dsl.model import Model, ParameterMode

if TYPE_CHECKING:
    import sympy

Method = Literal["auto", "closure", "coefficients", "sampling"]


@dataclass(frozen=True)
class MacroVariable:
    """A species of the reduced model. `form` maps the original species in it to their coefficients."""

    name: str
    form: Mapping[str, Expr]
    derivative: Expr

    @property
    def definition(self) -> Expr:
        return linear_combination(self.form)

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
class Total:
    """A conserved sum of macro-variables that has become a parameter, so that `eliminated` needs no equation."""

    name: str
    form: Mapping[str, Expr]
    eliminated: MacroVariable

    @property
    def definition(self) -> Expr:
        return linear_combination(self.form)


@dataclass(frozen=True)
class Verification:
    """`proved` means exact, with no probability left. A `probable` result is wrong with probability at most
    `error_bound`.

    No exact lumping is smaller than `lower_bound`, among those that hold whatever functions stand in place
    of the `opaque` ones. `minimal` is true only when minimality is proved with no such reservation.
    """

    status: Literal["proved", "probable"]
    minimal: bool
    lower_bound: int
    opaque: tuple[str, ...] = ()
    error_bound: float = 0.0


@dataclass(frozen=True, repr=False)
class Reduction:
    """`species` are the columns of the lumping matrix, and `variables` its rows.

    `original` is the given model with the observables and the parameter mode that were used. `model` is
    the reduced one; its observables match the original's, in order. With `totals`, `verification.lower_bound` speaks of
    the lumping before they were eliminated, and nothing is claimed to be minimal.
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

    @property
    def dimension(self) -> int:
        return len(self.variables)

    @property
    def parameter_mode(self) -> ParameterMode:
        return self.original.parameter_mode

    @property
    def all_variables(self) -> tuple[MacroVariable, ...]:
        """`variables`, then those that conserved totals have eliminated."""
        return (*self.variables, *(total.eliminated for total in self.totals))

    @property
    def merged(self) -> tuple[str, ...]:
        """The species that live on only inside macro-variables."""
        uses = {species for v in self.all_variables if not v.is_species for species in v.form}
        return tuple(species for species in self.species if species in uses)

    @property
    def dropped(self) -> tuple[str, ...]:
        """The species that the observables do not need."""
        needed = {species for variable in self.all_variables for species in variable.form}
        return tuple(species for species in self.species if species not in needed)

    @property
    def dropped_parameters(self) -> tuple[str, ...]:
        """The parameters that neither the reduced model nor a macro-variable needs."""
        from lumpwise.usage import dropped_parameters

        return dropped_parameters(self)

    @property
    def matrix(self) -> "sympy.ImmutableSparseMatrix":
        """The lumping matrix `L`, with `y = L·x`."""
        from lumpwise.symbolic import lumping_matrix

        return lumping_matrix(self)

    @property
    def equations(self) -> "tuple[sympy.Eq, ...]":
        """`Eq(Derivative(y, time), right-hand side)` for each macro-variable, in plain symbols."""
        from lumpwise.symbolic import reduced_equations

        return reduced_equations(self)

    def _repr_latex_(self) -> str:
        from lumpwise.notebook import notebook_latex

        return notebook_latex(self)

    def __repr__(self) -> str:
        from lumpwise.report import headline

        return f"<Reduction: {headline(self)}>"

    def __str__(self) -> str:
        from lumpwise.report import full_report

        return full_report(self)
