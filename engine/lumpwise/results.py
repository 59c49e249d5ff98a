"""The results that the public functions give: the engine's plain data, with the ways to show it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from lumpwise import suggestions
from lumpwise.lumping import reduction

if TYPE_CHECKING:
    import sympy


@dataclass(frozen=True, repr=False)
class Reduction(reduction.Reduction):
    """A reduced model, its macro-variables, and how far it can be trusted."""

    @property
    def matrix(self) -> "sympy.ImmutableSparseMatrix":
        """The lumping matrix `L`, with `y = L·x`."""
        from lumpwise.output.symbolic import lumping_matrix

        return lumping_matrix(self)

    @property
    def equations(self) -> "tuple[sympy.Eq, ...]":
        """`Eq(Derivative(y, time), right-hand side)` for each macro-variable, in plain symbols."""
        from lumpwise.output.symbolic import reduced_equations

        return reduced_equations(self)

    def _repr_latex_(self) -> str:
        from lumpwise.output.notebook import notebook_latex

        return notebook_latex(self)

    def __repr__(self) -> str:
        from lumpwise.output.verdict import headline

        return f"<Reduction: {headline(self)}>"

    def __str__(self) -> str:
        from lumpwise.output.report import full_report

        return full_report(self)


@dataclass(frozen=True, repr=False)
class Suggestions(suggestions.Suggestions):
    """The ways to a smaller model, smallest first. Iterating gives them too."""

    def __repr__(self) -> str:
        from lumpwise.output.suggestions import full_report

        return full_report(self)
