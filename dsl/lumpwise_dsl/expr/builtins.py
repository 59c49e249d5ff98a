"""The built-in functions, which every model may call."""

# A comparison or a logical function is 1 when true and 0 when false; any number but 0 counts as true.
COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
CONNECTIVES = ("and", "or", "xor", "not")
STAIRS = ("floor", "ceil", "quotient", "rem")
# The least change of an argument can make these jump. For `piecewise` that argument is a condition.
JUMPING = frozenset({*COMPARISONS, *CONNECTIVES, *STAIRS, "piecewise"})
CONSTANTS = ("pi", "inf", "nan")

_CIRCULAR = ("sin", "cos", "tan", "sec", "csc", "cot")
_TRIGONOMETRIC = [f"{arc}{base}{h}" for arc in ("", "a") for h in ("", "h") for base in _CIRCULAR]
_UNARY = ("exp", "log", "log10", "log2", "sqrt", "abs", "floor", "ceil", "factorial", "not", *_TRIGONOMETRIC)

# Each built-in with its least and greatest number of arguments (None: any).
# `log` is the natural logarithm. `quotient` and `rem` round towards zero.
# `piecewise(value, condition, ..., otherwise)` takes the first value whose condition holds.
BUILTINS: dict[str, tuple[int, int | None]] = {
    **dict.fromkeys(CONSTANTS, (0, 0)),
    **dict.fromkeys(_UNARY, (1, 1)),
    **dict.fromkeys((*COMPARISONS, "quotient", "rem"), (2, 2)),
    **dict.fromkeys(("min", "max", "and", "or", "xor", "piecewise"), (1, None)),
}
