"""Removing the parameters that no measurement of the observables can tell apart."""
