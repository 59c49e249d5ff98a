"""Numerical simulation of a model, and of a reduction beside its original. Importing this loads CasADi."""

from lumpwise.simulation.comparison import Comparison, compare
from lumpwise.simulation.trajectory import Trajectory, simulate

__all__ = ["Comparison", "Trajectory", "compare", "simulate"]
