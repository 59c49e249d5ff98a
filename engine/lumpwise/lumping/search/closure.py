"""The `closure` method: grow the space by single gradients, without ever spanning the Jacobian's values.

For `v` in the space, `v·J(x)` is the gradient of `v·f` and must lie in the space too. Every vector found
is the image of one in the true space, so the dimension reached is a certain lower bound.
"""

from lumpwise.lumping.search.gradients import (
    add_gradient_coefficients,
    gradient,
    gradient_change,
    observed_span,
    states_in_calls,
)
from lumpwise.lumping.search.origin import split_at_origin
from lumpwise.lumping.search.span import Span
from lumpwise.lumping.search.specialization import Problem, Rates, Specialization

# A combination of more terms is first taken apart.
_MANY_TERMS = 12
# After so many vectors of such a length, the space is about to fill in.
_LONG_VECTORS, _LONG = 3, 100


def closure(problem: Problem, at: Specialization) -> Span:
    span, long_vectors = observed_span(problem, at), 0
    monomials, time = at.algebra.monomials, at.algebra.time
    # While rows are sparse, each touches few rates: taking them one by one keeps the work local.
    for vector in span.unvisited(shortest_first=True):
        if len(vector) > _LONG and (long_vectors := long_vectors + 1) == _LONG_VECTORS and not at.is_traced:
            split_at_origin(problem, at, span)
        rates = {} if problem.is_solved(span) else _open(at, at.combined(vector), span)
        terms = [(monomials[monomial], coefficient) for monomial, coefficient in rates.items()]
        if all(not factors or factors[-1][0] <= time for factors, _ in terms):
            # A polynomial's gradients are spanned by their coefficients, which need no point.
            add_gradient_coefficients(span, terms, time)
            rates = {}
        if len(rates) > _MANY_TERMS:
            for state in states_in_calls(at, rates):
                span.add({state: at.field.one})
            rates = _open(at, rates, span)
        if len(rates) > _MANY_TERMS:
            _add_changes(problem, at, rates, span)
            rates = _open(at, rates, span)
        while rates and not span.is_dense and not problem.is_solved(span) and span.add(gradient(at, rates)):
            rates = _open(at, rates, span)
        if problem.is_solved(span):
            return span
        if span.is_dense:
            break
    needed, passed = problem.repeats(at.field.prime), 0
    while passed < needed and not problem.is_solved(span):
        grew = span.add(gradient(at, _open(at, at.combined(span.random_vector(at.field)), span)))
        passed = 0 if grew else passed + 1
    return span


def _open(at: Specialization, rates: Rates, span: Span) -> Rates:
    """Without the terms whose states all have their unit vectors in the span, so that their gradients are there too."""
    monomials, states, is_closed = at.algebra.monomials, at.states_under, span.units.issuperset
    kept = {}
    for monomial, coefficient in rates.items():
        for atom, _ in monomials[monomial]:
            if not is_closed(states[atom]):
                kept[monomial] = coefficient
                break
    return kept


def _add_changes(problem: Problem, at: Specialization, rates: Rates, span: Span) -> None:
    """How the gradient changes with one state. That is as sparse as the few terms that have the state in them."""
    monomials, states = at.algebra.monomials, at.states_under
    atoms = [(monomial, atom) for monomial in rates for atom, _ in monomials[monomial]]
    if sum(len(states[atom]) for _, atom in atoms) > _LONG * len(rates):
        return
    terms_with: dict[int, Rates] = {}
    for monomial, atom in atoms:
        for state in states[atom]:
            terms_with.setdefault(state, {})[monomial] = rates[monomial]
    for state, terms in sorted(terms_with.items(), key=lambda item: len(item[1])):
        if 2 * len(terms) > len(rates) or problem.is_solved(span):
            return
        if state not in span.units:
            span.add(gradient_change(at, terms, state))
