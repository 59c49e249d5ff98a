"""The gradient of a weighted sum of a network's derivatives modulo a prime, at one point and for many weights.

`rates` are the values of the network's constants, and `values` those of its states, which are positive.
"""

from collections.abc import Callable
from functools import partial
from itertools import compress, repeat, zip_longest
from operator import floordiv

from lumpwise.proof.network import Network

# From each state's weight to its partial derivative.
Gradient = Callable[[list[int]], list[int]]
# From each side's weight to what its reactions add to the weighted sum, over the product of its states.
_Gains = Callable[[list[int]], list[int]]

# Of the prime, the values and the weights in arrays, where a product of two must fit a signed word.
ARRAY_BITS = 31


def gradients_in_lists(network: Network, rates: list[int], values: list[int], prime: int) -> Gradient:
    """One loop over two or three places is twice as fast as a loop for each."""
    in_places, factor = _in_two_places if len(network.places) == 2 else _in_triples, [*values, 1]

    def gains_of(sums: list[int]) -> list[int]:
        gains = [0] * len(sums)
        for left, right, rate in zip(network.left, network.right, network.rate, strict=True):
            if change := sums[right] - sums[left]:
                gains[left] += change * rates[rate]
        return gains

    return lambda weights: [slope % prime for slope in in_places(network, [*weights, 0], factor, gains_of)]


def _in_two_places(network: Network, weight: list[int], factor: list[int], gains_of: _Gains) -> list[int]:
    gains = gains_of([weight[a] + weight[b] for a, b in zip(*network.places, strict=True)])
    slopes = [0] * len(weight)
    for gain, a, b in compress(zip(gains, *network.places, strict=True), gains):
        slopes[a] += gain * factor[b]
        slopes[b] += gain * factor[a]
    return slopes[:-1]


def _in_triples(network: Network, weight: list[int], factor: list[int], gains_of: _Gains) -> list[int]:
    blanks = repeat(network.blank)
    triples = list(zip_longest(*[iter(network.places)] * 3, fillvalue=blanks))
    parts = [[weight[a] + weight[b] + weight[c] for a, b, c in zip(*each, strict=False)] for each in triples]
    gains = gains_of(parts[0] if len(parts) == 1 else list(map(sum, zip(*parts, strict=True))))
    # Each is a partial derivative times the state's value.
    slopes = [0] * len(weight)
    for places in triples:
        shares = gains
        for others in [each for each in triples if each is not places]:
            shares = [
                s * factor[a] * factor[b] * factor[c] for s, a, b, c in zip(shares, *others, strict=False)
            ]
        for share, a, b, c in compress(zip(shares, *places, strict=False), gains):
            share *= factor[a] * factor[b] * factor[c]
            slopes[a] += share
            slopes[b] += share
            slopes[c] += share
    return list(map(floordiv, slopes[:-1], factor))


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
