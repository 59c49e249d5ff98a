"""Sizes beyond which input is refused. Each is far above what real models need."""

from lumpwise_dsl.diagnostics import ModelError, fault

FILE_BYTES = 100_000_000  # also after gunzip
NESTING = 1_000  # brackets, calls and powers inside each other
NUMBER_DIGITS = 4_000  # of a number as written
DECIMAL_EXPONENT = 4_000  # the 400 of 1e400
POWER = 10_000  # an integer exponent, also when powers of powers multiply
NUMBER_BITS = 200_000  # of a number computed from others
DEGREE = 10**12  # of a rate over its common denominator, with its definitions written out
EXPANDED_NODES = 200_000  # operations made by writing out the functions in one expression


def exceeded(what: str, limit: int, unit: str = "") -> ModelError:
    return fault("limit", f"{what} is beyond the limit of {limit:,} {unit}".rstrip())


def check_growth(operations: int) -> None:
    if operations > EXPANDED_NODES:
        raise exceeded("writing out the functions", EXPANDED_NODES, "operations")
