"""The rate laws that every model may call by name."""

from lumpwise_dsl.expr.graph import ONE, Expr, name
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
