"""The functions that every model may call: the rate-law shorthands and the built-ins."""

from lumpwise_dsl.expressions import ONE, Expr, name
from lumpwise_dsl.model import Function


def _shorthands() -> dict[str, Function]:
    s, p, i, n = name("S"), name("P"), name("I"), name("n")
    vmax, vf, vr = name("Vmax"), name("Vf"), name("Vr")
    k, km, ki, ks, kp = name("K"), name("Km"), name("Ki"), name("Ks"), name("Kp")
    inhibited, inhibition = "S I Vmax Km Ki", ONE + i / ki
    laws: list[tuple[str, str, Expr, str]] = [
        ("mm", "S Vmax Km", vmax * s / (km + s), "Michaelis-Menten kinetics"),
        ("mmr", "S Vmax Km", vmax * km / (km + s), "Michaelis-Menten repression"),
        ("hill", "S Vmax K n", vmax * s**n / (k**n + s**n), "Hill activation"),
        ("hillr", "S Vmax K n", vmax * k**n / (k**n + s**n), "Hill repression"),
        ("mm_competitive", inhibited, vmax * s / (km * inhibition + s), "Competitive inhibition"),
        ("mm_uncompetitive", inhibited, vmax * s / (km + s * inhibition), "Uncompetitive inhibition"),
        ("mm_noncompetitive", inhibited, vmax * s / ((km + s) * inhibition), "Non-competitive inhibition"),
        (
            "mm_reversible",
            "S P Vf Vr Ks Kp",
            (vf * s / ks - vr * p / kp) / (ONE + s / ks + p / kp),
            "Reversible Michaelis-Menten kinetics",
        ),
    ]
    return {law: Function(law, tuple(arguments.split()), body, note) for law, arguments, body, note in laws}


SHORTHANDS = _shorthands()

# A comparison or a logical function is 1 when true and 0 when false; any number but 0 counts as true.
COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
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
