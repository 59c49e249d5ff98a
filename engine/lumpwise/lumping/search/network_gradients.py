"""The gradient of a weighted sum of a network's derivatives modulo a prime, at one point and for many weights.

`rates` are the values of the network's constants, and `values` those of its states, which are positive.
"""

from collections.abc import Callable
from functools import partial, reduce
from itertools import compress, zip_longest
from operator import add, mul

from lumpwise.proof.network import Network

# From each state's weight to its partial derivative.
Gradient = Callable[[list[int]], list[int]]

# Of the prime, the values and the weights in arrays, where a product of two must fit a signed word.
ARRAY_BITS = 31


def gradients_in_lists(network: Network, rates: list[int], values: list[int], prime: int) -> Gradient:
    _, sides, _, *columns = network
    places, fluxes = _places(network), [1] * len(sides)
    for states in places:
        fluxes = list(map(mul, fluxes, map([*values, 1].__getitem__, states)))

    def gradient(weights: list[int]) -> list[int]:
        weight_of = [*weights, 0].__getitem__
        sums = list(reduce(partial(map, add), [map(weight_of, states) for states in places]))
        gains = [0] * len(sides)
        for left, right, rate in zip(*columns, strict=True):
            if change := sums[right] - sums[left]:
                gains[left] += change * rates[rate]
        # Each is a partial derivative times the state's value.
        slopes = [0] * len(values)
        for side, gain, flux in compress(zip(sides, gains, fluxes, strict=True), gains):
            gain *= flux
            for state in side:
                slopes[state] += gain
        return [slope // value % prime for slope, value in zip(slopes, values, strict=True)]

    return gradient


def gradients_in_arrays(network: Network, rates: list[int], values: list[int], prime: int) -> Gradient:
    import numpy as np

    array = partial(np.array, dtype=np.int64)
    places, left, right = array(_places(network)), array(network.left), array(network.right)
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


def _places(network: Network) -> list[tuple[int, ...]]:
    """The sides' first states, then their second ones and so on. A shorter side has one state past the last there."""
    return list(zip_longest(*network.sides, fillvalue=len(network.values)))
