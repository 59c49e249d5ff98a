"""Exact, proved reduction of reaction networks and ODE models."""
