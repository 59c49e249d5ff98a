"""Sizes beyond which input is refused. Each is far above what real models need."""

from lumpwise_dsl.diagnostics import ModelError, fault

FILE_BYTES = 100_000_000  # also after gunzip
NESTING = 1_000  # brackets, calls and powers inside each other
NUMBER_DIGITS = 4_000  # of a number as written
DECIMAL_EXPONENT = 4_000  # the 400 of 1e400
POWER = 10_000  # an integer exponent, also when powers of powers multiply
NUMBER_BITS = 200_000  # of a number computed from others
EXPANDED_NODES = 2_000_000  # operations made by writing out functions and definitions


def exceeded(what: str, limit: int, unit: str = "") -> ModelError:
    return fault("limit", f"{what} is beyond the limit of {limit:,} {unit}".rstrip())
