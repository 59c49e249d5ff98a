"""Sizes beyond which input is refused. Each is far above what real models need."""

from lumpwise_dsl.diagnostics import Diagnostic, ModelError, Span

FILE_BYTES = 150_000_000  # also after gunzip
LINES = 3_000_000  # of a `.lump` text
STATEMENT_TOKENS = 1_000_000
ERRORS = 1_000  # reading stops after so many
NESTING = 1_000  # brackets, calls and powers inside each other
NUMBER_DIGITS = 4_000  # of a number as written
DECIMAL_EXPONENT = 4_000  # the 400 of 1e400
POWER = 10_000  # an integer exponent, also when powers of powers multiply
NUMBER_BITS = 200_000  # of a number computed from others
DEGREE = 10**12  # of a rate over its common denominator, with its definitions written out
EXPANDED_NODES = 200_000  # operations made by writing out the functions in one expression
CANCELLING_SECONDS = 10  # to show that one sum is zero, or to bring one equation to lowest terms
XML_ELEMENTS = 4_000_000
FLATTENED_ELEMENTS = 200_000  # of an SBML model with its submodels written out
SUBMODEL_NESTING = 50
IMPORTED_FILES = 100
ARCHIVE_FILES = 100_000
NETWORK_SPECIES = 100_000  # generated from rules
NETWORK_SECONDS = 1_800
NETWORK_BYTES = 3_000_000_000  # of BioNetGen's memory
CHAIN_COPIES = 4  # of one molecule along a chain in a complex, where the rules' file sets no bound of its own
CACHE_BYTES = 200_000_000  # of all generated networks, compressed
NATIVE_SECONDS = 8  # for one run of libSBML or libAntimony on a short file
NATIVE_BYTES = 1_800_000_000


def exceeded(what: str, limit: int, unit: str = "", span: Span | None = None) -> ModelError:
    return ModelError([beyond(what, limit, unit, span)])


def beyond(what: str, limit: int, unit: str = "", span: Span | None = None) -> Diagnostic:
    return Diagnostic("limit", f"{what} is beyond the limit of {limit:,} {unit}".rstrip(), span)


def check_number(spelling: str, span: Span | None = None) -> None:
    """`spelling` is an unsigned decimal, such as `1.5e-3`."""
    digits, _, exponent = spelling.lower().partition("e")
    if len(digits) - digits.count(".") > NUMBER_DIGITS:
        raise exceeded("the length of this number", NUMBER_DIGITS, "digits", span)
    if exponent and abs(float(exponent)) > DECIMAL_EXPONENT:
        raise exceeded("the exponent of this number", DECIMAL_EXPONENT, span=span)


def check_bits(bits: int) -> None:
    if bits > NUMBER_BITS:
        raise exceeded("the size of a computed number", NUMBER_BITS, "bits")


def check_growth(operations: int) -> None:
    if operations > EXPANDED_NODES:
        raise exceeded("writing out the functions", EXPANDED_NODES, "operations")
