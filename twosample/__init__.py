"""Simulation and replication studies of multivariate two-sample tests."""

from twosample._errors import InputError, RunError

__version__ = "0.1.0"
__all__ = ["InputError", "RunError"]
