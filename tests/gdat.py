"""Our simulation of a BioNetGen network against BioNetGen's own."""

import numpy as np

import lumpwise
from lumpwise.simulation import simulate

# The networks whose `.gdat` is one plain ODE simulation of the `.net`.
NETWORKS = ("CaOscillate_Sat", "CaOscillate_Func", "Repressilator", "test_fixed")
# BioNetGen solved them to 1e-8 a step, and an oscillator's phase drifts.
TOLERANCE = 1e-4


def gdat_difference(net_path):
    """The largest difference from the `.gdat` beside the file, relative to each column's largest value.

    Columns go by position: they are the groups in order, but not always under the same names.
    """
    model = lumpwise.load(net_path)
    times, *expected = np.loadtxt(net_path.with_suffix(".gdat")).T
    trajectory = simulate(model, times[-1], len(times) - 1)
    np.testing.assert_allclose(trajectory.times, times, rtol=1e-7)
    return max(
        np.abs(trajectory[observable.value.text] - column).max() / (np.abs(column).max() or 1)
        for observable, column in zip(model.observables, expected, strict=True)
    )
