"""The smallest invariant space that holds the observables, by the chosen method."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from random import Random

from lumpwise.lumping.reduction import Method
from lumpwise.lumping.search.closure import closure
from lumpwise.lumping.search.coefficients import coefficients
from lumpwise.lumping.search.exact_closure import exact_entries
from lumpwise.lumping.search.lift import Lifted, Searches, lift
from lumpwise.lumping.search.quotient import quotient_of
from lumpwise.lumping.search.sampling import Matrices, close_under, sample_matrices
from lumpwise.lumping.search.span import Span
from lumpwise.lumping.search.specialization import Problem, Search, Specialization
from lumpwise.proof.algebra.terms import UNIT, Terms

# The sampled Jacobians of one system, with the parameter values behind them, by prime and epsilon.
Samples = dict[tuple[int, float], tuple[Specialization, Matrices]]


@dataclass(frozen=True)
class Space:
    """A candidate. It is larger than `lower_bound` only where the smallest one has entries too big to write.

    A vector of the space is conserved exactly when its product with `derivatives` is zero.

    `members` has, by its first state, each class of states on which all vectors are constant. `echelon` and
    `derivatives` then have only those first states.
    """

    echelon: Lifted
    lower_bound: int
    method: Method
    derivatives: Sequence[Terms]
    members: Mapping[int, list[int]] = field(default_factory=dict)


def find_space(
    problem: Problem, method: Method, primes: Iterator[int], random: Random, samples: Samples
) -> Space:
    """Raises UnluckyError or ZeroDivisionError."""
    if method == "auto":
        method = "coefficients" if problem.is_polynomial else "closure"
    search: Search = {"closure": closure, "coefficients": coefficients}.get(method) or _sampling(
        samples, random
    )
    searches = Searches(search, fastest_search, exact_entries)
    if method != "sampling" and (quotient := quotient_of(problem, random)):
        echelon = lift(quotient.problem, searches, primes, random)
        if not echelon.unknown:
            derivatives = quotient.problem.system.derivatives
            return Space(echelon, len(echelon.rows), method, derivatives, quotient.members)
    echelon = lift(problem, searches, primes, random)
    lower_bound = len(echelon.rows)
    while echelon.unknown:
        # Keeping the species of such an entry apart gives an exact lumping, if a larger one.
        apart = sorted({column for _, column in echelon.unknown})
        problem = replace(problem, seeds=[*problem.seeds, *({state: {UNIT: 1}} for state in apart)])
        echelon = lift(problem, searches, primes, random)
    return Space(echelon, lower_bound, method, problem.system.derivatives)


def fastest_search(problem: Problem, at: Specialization) -> Span:
    """What `auto` runs. It needs nothing of its scalars but field operations."""
    return (coefficients if problem.is_polynomial else closure)(problem, at)


def _sampling(samples: Samples, random: Random) -> Search:
    used: set[int] = set()

    def search(problem: Problem, at: Specialization) -> Span:
        key = (at.field.prime, problem.epsilon)
        # Lifting comes back to a prime only to try other parameter values.
        reusable = not at.constants.values and at.field.prime not in used
        used.add(at.field.prime)
        if reusable and key in samples:
            earlier, matrices = samples[key]
            at.constants.values.update(earlier.constants.values)
        else:
            matrices = sample_matrices(at, problem.epsilon, random)
            if reusable:
                samples[key] = at, matrices
        return close_under(matrices, problem, at)

    return search
