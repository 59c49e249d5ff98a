"""The gradient of a weighted sum of a network's derivatives modulo a prime, at one point and for many weights.

`rates` are the values of the network's constants, and `values` those of its states, which are positive.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import partial, reduce
from itertools import compress
from operator import add, itemgetter, mul, sub
from typing import TypeVar

from lumpwise.proof.network import Network

Item = TypeVar("Item")
# From each state's weight to its partial derivative.
Gradient = Callable[[list[int]], list[int]]

# Of the prime, the values and the weights in arrays, where a product of two must fit a signed word.
ARRAY_BITS = 31


def gradients_in_lists(
    network: Network, rates: list[int], values: list[int], prime: int, wanted: list[bool]
) -> Gradient:
    """Only the `wanted` states get their partial derivatives. The others get 0."""
    places, is_wanted = network.places, [*wanted, False]
    members, left, right = list(map(_picker, places)), _picker(network.left), _picker(network.right)
    products = _joined(mul, [each([*values, 1]) for each in members])
    fluxes = list(map(mul, left(products), _picker(network.rate)(rates)))
    # For each place in a side: the reactions that have a wanted reactant there, with it and with their fluxes.
    uses = []
    for states in map(left, places):
        used = _picker(states)(is_wanted)
        uses.append((used, list(compress(states, used)), list(compress(fluxes, used))))

    def gradient(weights: list[int]) -> list[int]:
        sums = _joined(add, [each([*weights, 0]) for each in members])
        changes = list(map(sub, right(sums), left(sums)))
        # Each is a partial derivative times the state's value.
        slopes = [0] * len(values)
        for used, reactants, parts in uses:
            for state, change, flux in zip(reactants, compress(changes, used), parts, strict=False):
                if change:
                    slopes[state] += change * flux
        return [slope // value % prime for slope, value in zip(slopes, values, strict=True)]

    return gradient


def _joined(operation: Callable[[int, int], int], columns: list[Iterable[int]]) -> list[int]:
    return list(reduce(lambda result, column: map(operation, result, column), columns))


def _picker(indices: Sequence[int]) -> Callable[[Sequence[Item]], Sequence[Item]]:
    return itemgetter(*indices) if len(indices) > 1 else lambda items: [items[index] for index in indices]


def gradients_in_arrays(network: Network, rates: list[int], values: list[int], prime: int) -> Gradient:
    import numpy as np

    array = partial(np.array, dtype=np.int64)
    places, left, right = array(network.places), array(network.left), array(network.right)
    constants, factors = array(rates)[array(network.rate)], array([*values, 1])[places]
    # For each place in a side, the product of the values in its other places.
    cofactors = np.ones_like(factors)
    for place, factor in enumerate(factors):
        others = np.arange(len(places)) != place
        cofactors[others] = cofactors[others] * factor % prime

    def gradient(weights: list[int]) -> list[int]:
        sums = array([*weights, 0])[places].sum(axis=0) % prime
        gains, slopes = np.zeros_like(sums), np.zeros(len(values) + 1, np.int64)
        np.add.at(gains, left, (sums[right] - sums[left]) * constants % prime)
        np.add.at(slopes, places.ravel(), (gains % prime * cofactors % prime).ravel())
        result: list[int] = (slopes[:-1] % prime).tolist()
        return result

    return gradient
