"""The `closure` method: grow the space by single gradients, without ever spanning the Jacobian's values.

For `v` in the space, `v·J(x)` is the gradient of `v·f` and must lie in the space too. Every vector found
is the image of one in the true space, so the dimension reached is a certain lower bound.
"""

from lumpwise.lumping.search.gradients import gradient, observed_span
from lumpwise.lumping.search.span import Span
from lumpwise.lumping.search.specialization import Problem, Specialization


def closure(problem: Problem, at: Specialization) -> Span:
    span = observed_span(problem, at)
    # While rows are sparse, each touches few rates: taking them one by one keeps the work local.
    for vector in span.unvisited():
        rates = at.combined(vector)
        while rates and not span.is_dense and not problem.is_solved(span) and span.add(gradient(at, rates)):
            pass
        if problem.is_solved(span):
            return span
        if span.is_dense:
            break
    needed, passed = problem.repeats(at.field.prime), 0
    while passed < needed and not problem.is_solved(span):
        grew = span.add(gradient(at, at.combined(span.random_vector(at.field))))
        passed = 0 if grew else passed + 1
    return span
