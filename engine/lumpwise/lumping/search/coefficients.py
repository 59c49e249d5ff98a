"""The `coefficients` method: the paper's Algorithms 1 and 2.

Write `J(x) = Σ J_m·m` over the monomials `m`, and close the space under the constant matrices `J_m`. They
are never stored: the vectors `v·J_m` are the coefficients of the gradient of `v·f`.

A rational `v·f` is first put over its common denominator, as `N/D`. Its gradient is `(D·∇N - N·∇D)/D²`, and
with `N` and `D` coprime the coefficients of that numerator span the same space as those of `∇N` and `∇D`.
"""

from lumpwise.lumping.search.gradients import add_gradient_coefficients, observed_span, promising_coefficients
from lumpwise.lumping.search.polynomials import terms_of
from lumpwise.lumping.search.span import Span, Vector
from lumpwise.lumping.search.specialization import Problem, Rates, Specialization
from lumpwise.proof.algebra.budget import Budget, OutOfBudgetError
from lumpwise.proof.algebra.quotients import FunctionField
from lumpwise.proof.algebra.terms import without_zeros
from lumpwise_dsl.diagnostics import model_error

_WORDS = 100_000_000
# Anything from 4 to 16 saves a third of the time on the public networks.
_LONG = 8


def coefficients(problem: Problem, at: Specialization) -> Span:
    span = observed_span(problem, at)
    if problem.is_polynomial:
        _close_polynomial(problem, at, span)
        return span
    opened: set[int] = set()
    for vector in span.unvisited(shortest_first=True):
        if problem.is_solved(span):
            break
        _add_rational(at, span, at.combined(vector), opened)
    return span


def _close_polynomial(problem: Problem, at: Specialization, span: Span) -> None:
    """Long vectors wait until the short ones lead no further. By then most are in the span, or leave a short row."""
    monomials, states = at.algebra.monomials, at.algebra.state_count
    # By the bits of their length.
    waiting: dict[int, list[Vector]] = {}
    while True:
        for row in span.unvisited(shortest_first=True):
            if problem.is_solved(span):
                return
            rates = at.combined(row)
            terms = zip(map(monomials.__getitem__, rates), rates.values(), strict=True)
            for vector in promising_coefficients(span, terms, states):
                if len(vector) < _LONG:
                    span.add(vector)
                else:
                    waiting.setdefault(len(vector).bit_length(), []).append(vector)
        if not waiting:
            return
        for vector in sorted(waiting.pop(min(waiting)), key=len):
            if problem.is_solved(span):
                return
            span.add(vector)


def _add_rational(at: Specialization, span: Span, rates: Rates, opened: set[int]) -> None:
    """An opaque call that does not cancel has independent partial derivatives, so each argument counts too."""
    algebra = at.algebra

    def integers(terms: Rates) -> Rates:
        return without_zeros({monomial: int(coefficient) for monomial, coefficient in terms.items()})

    pending = [rates]
    while pending:
        terms = integers(pending.pop())
        atoms = [a for a in algebra.atoms_in([terms], through_calls=False) if not algebra.atoms[a].constant]
        budget = Budget(None, _WORDS)
        field = FunctionField(algebra, atoms, budget, at.field.prime, lambda a: integers(at.arguments(a)[0]))
        try:
            quotient = field.convert(terms)
            budget.check(50 * (len(quotient.above) + len(quotient.below)) * (1 + len(atoms) // 8))
        except OutOfBudgetError:
            message = "the common denominator is beyond the limit of the `coefficients` method"
            raise model_error("limit", message, "Use the method `closure` or `auto`.") from None
        for part in (quotient.above, quotient.below):
            expanded = [(factors, at.field.of(int(c))) for factors, c in terms_of(field, part)]
            add_gradient_coefficients(span, expanded, algebra.state_count)
            for call in {
                atom for factors, _ in expanded for atom, _ in factors if atom > algebra.time
            } - opened:
                opened.add(call)
                pending += at.arguments(call)
