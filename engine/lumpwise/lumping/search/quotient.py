"""A smaller problem with the same answer: one state for each class of states that no observable can tell apart.

The classes come from partition refinement. Give each class a random weight, and take the gradient of the weighted sum
of the derivatives at a random point: states where it differs cannot stay together. Once no class splits, the class sums
are a lumping, so every vector of the smallest space is constant on each class. Its entries at the classes' first states
are found from the reactions among those states alone.

An unlucky point may leave two classes joined. Then the result fails its proof. If it passes, the smallest space lies
inside it, and so is constant on the classes after all: the dimension is still a certain lower bound.
"""

from collections import Counter
from dataclasses import replace
from random import Random
from typing import NamedTuple

from lumpwise.lumping.search.network_gradients import ARRAY_BITS, gradients_in_arrays, gradients_in_lists
from lumpwise.lumping.search.specialization import Problem
from lumpwise.proof.algebra.points import Point
from lumpwise.proof.algebra.residues import WORD_BITS, Residues, random_prime
from lumpwise.proof.algebra.terms import Terms, total
from lumpwise.proof.network import Flows, Network, places_of
from lumpwise_dsl.memo import Numbering, gathered, numbered

# With fewer reactions the search itself costs less.
_LEAST_REACTIONS = 1_000
# From so many, NumPy saves more than its import costs.
_LEAST_FOR_ARRAYS = 300_000
# A chain needs a round for each link. More rounds are allowed while the classes are large, as when one changed
# reaction breaks a symmetry step by step.
_ROUNDS, _MOST_ROUNDS, _LARGE_CLASS = 12, 60, 4
# A quotient that keeps more than both these shares is not small enough to pay. A sample judges that of the reactions.
_MOST_STATES, _MOST_REACTIONS, _SAMPLE = 1 / 10, 1 / 3, 100
_WEIGHT_BITS = 29


class Quotient(NamedTuple):
    """`members` has each class by its first state."""

    problem: Problem
    members: dict[int, list[int]]


def quotient_of(problem: Problem, random: Random) -> Quotient | None:
    """None where it would not pay. Raises ZeroDivisionError."""
    flows = problem.system.derivatives
    if not isinstance(flows, Flows) or len(flows.network.left) < _LEAST_REACTIONS:
        return None
    prime = random_prime(random, ARRAY_BITS if _is_huge(flows.network) else WORD_BITS)
    point = Point(flows.algebra, Residues(prime, random))
    labels = _refined(problem, flows.network, _first_labels(problem, flows, point), point, random)
    if labels is None:
        return None
    classes: dict[int, list[int]] = {}
    for state, label in enumerate(labels):
        classes.setdefault(label, []).append(state)
    members = {states[0]: states for states in classes.values()}
    rest: list[Terms] = [{}] * len(flows)
    for first, states in members.items():
        rest[first] = total(filter(None, map(flows.rest.__getitem__, states)))
    network = _among_firsts(flows.network, [classes[label][0] for label in labels])
    system = replace(problem.system, derivatives=Flows(flows.algebra, network, rest))
    seeds = [{state: c for state, c in seed.items() if state in members} for seed in problem.seeds]
    return Quotient(replace(problem, system=system, seeds=seeds), members)


def _first_labels(problem: Problem, flows: Flows, point: Point) -> list[int]:
    """Label 0 is for the states that nothing is known to need.

    A state that occurs anywhere but on a side of a reaction stays alone, so only sides can tell the others apart.
    """
    algebra = flows.algebra
    keys: list[tuple[object, ...]] = [()] * len(flows)
    for index, seed in enumerate(problem.seeds):
        for state, coefficient in seed.items():
            keys[state] += (index, int(point.value(coefficient)))
    constants = {algebra.intern(factors): 1 for _, factors in flows.network.constants}
    for atom in algebra.atoms_in([constants, *filter(None, flows.rest), *problem.functions]):
        if atom < len(keys):
            keys[atom] = (atom,)
    numbers = Numbering[tuple[object, ...]]({(): 0})
    return list(map(numbers.__getitem__, keys))


def _refined(
    problem: Problem, network: Network, labels: list[int], point: Point, random: Random
) -> list[int] | None:
    prime, draw, intern = point.field.prime, random.getrandbits, point.algebra.intern
    rates = [int(point.value({intern(factors): scale})) for scale, factors in network.constants]
    values = [1 + draw(_WEIGHT_BITS) for _ in labels]
    gradient = (gradients_in_arrays if _is_huge(network) else gradients_in_lists)(
        network, rates, values, prime
    )
    sample = list(map(network.side, random.choices(network.left, k=_SAMPLE)))
    weights = [0, *[draw(_WEIGHT_BITS) for _ in range(max(labels))]]
    for done in range(1, _MOST_ROUNDS + 1):
        problem.budget.check()
        slopes = gradient(list(gathered(weights, labels)))
        keys, (_, *labels) = numbered([(0, 0), *zip(labels, slopes, strict=True)])
        # A class's largest part has nothing to tell that the whole and the other parts have not.
        sizes = Counter(labels)
        largest = {keys[part][0]: part for part in sorted(sizes, key=sizes.__getitem__)} | {0: 0}
        if len(keys) == len(largest):
            return labels
        weights = [
            0 if largest[label] == part else draw(_WEIGHT_BITS) for part, (label, _) in enumerate(keys)
        ]
        if done >= _ROUNDS and len(labels) - labels.count(0) < _LARGE_CLASS * len(keys):
            break
        if len(keys) > _MOST_STATES * len(labels):
            firsts = dict(zip(reversed(labels), reversed(range(len(labels))), strict=True))
            if sum(map(set(firsts.values()).issuperset, sample)) > _MOST_REACTIONS * _SAMPLE:
                break
    return None


def _is_huge(network: Network) -> bool:
    return len(network.left) >= _LEAST_FOR_ARRAYS


def _among_firsts(network: Network, first_of: list[int]) -> Network:
    """The reactions whose reactants are first states. Each product is replaced by the first of its class."""
    kept = network.reactions_from(set(first_of))
    left, right, rate, source = (
        list(gathered(column, kept)) for column in (network.left, network.right, network.rate, network.source)
    )
    used, ends = numbered(left + right)
    places = [gathered([*first_of, network.blank], gathered(place, used)) for place in network.places]
    images, numbers = numbered(map(tuple, map(sorted, zip(*places, strict=True))))
    ends = list(gathered(numbers, ends))
    left, right = ends[: len(left)], ends[len(left) :]
    return replace(
        network, places=places_of(images, network.blank), left=left, right=right, rate=rate, source=source
    )
