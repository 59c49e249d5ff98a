"""Hypothesis strategies for models with a planted lumping. Each gives the text and the planted dimension."""

import sympy
from hypothesis import strategies as st

PARAMETERS = "parameter a = 2, b = 3, c = 0.7"
COEFFICIENTS = ["0", "1", "1", "2", "-1", "1/3", "0.37", "a", "b/a", "(a + b)/c", "1/(a - c)"]
LAWS = ["{u}", "{u}*{v}", "{u}^2", "{u}/(c + {v})", "a*{u}*{v}/(1 + {u} + b*{v})", "1/{u}", "3", "b*{v}"]
OPAQUE_LAWS = ["exp(-{u})", "{u}^c/(1 + {u}^c)", "{u}*time", "log({v})*{u}"]


@st.composite
def planted_odes(draw, laws=LAWS):
    """`y = L·x` follows equations of its own. Other species do as they like, and the pivots make up for it."""
    size = draw(st.integers(1, 3))
    pivots = [f"p{i}" for i in range(size)]
    others = [f"q{i}" for i in range(draw(st.integers(1, 3)))]
    rows = [[draw(st.sampled_from(COEFFICIENTS)) for _ in others] for _ in pivots]
    macro = [
        "(" + " + ".join([pivot, *(f"({c})*{q}" for c, q in zip(row, others, strict=True))]) + ")"
        for pivot, row in zip(pivots, rows, strict=True)
    ]

    def function(variables):
        pick = st.sampled_from(variables)
        terms = draw(st.lists(st.sampled_from(laws), min_size=1, max_size=2))
        return "(" + " - ".join(term.format(u=draw(pick), v=draw(pick)) for term in terms) + ")"

    free = [function(pivots + others) for _ in others]
    equations = dict(zip(others, free, strict=True))
    for pivot, row in zip(pivots, rows, strict=True):
        equations[pivot] = function(macro) + "".join(f" - ({c})*{h}" for c, h in zip(row, free, strict=True))
    if draw(st.booleans()):
        # Multiplied out, nothing in the text shows the lumping.
        for key, text in equations.items():
            equations[key] = str(sympy.expand(sympy.sympify(text, rational=True), deep=False))
    lines = [f"{species}' = {equations[species]}" for species in draw(st.permutations(pivots + others))]
    order = draw(st.permutations(pivots + others))
    starts = ", ".join(f"{species} = {index + 1}" for index, species in enumerate(order))
    return "\n".join([PARAMETERS, f"species {starts}", *lines, f"observe {macro[0]}"]), size


@st.composite
def planted_networks(draw):
    """A network on `X`, `Y` and `A`, where `A` is split into two forms that act alike."""
    home = draw(st.sampled_from(["", " in cell"]))
    weight = draw(st.sampled_from(["1", "2", "b"]))
    lines = [
        PARAMETERS,
        "parameter d = a*c",
        f"compartment cell = {draw(st.sampled_from(['2', 'a']))}",
        *(
            f"species {species} = {start}{home}"
            for species, start in [("X", 1), ("Y", "b"), ("A1", 2), ("A2", 5)]
        ),
        f"fixed species F = 3{home}",
        "function pace(s) = s*d/(1 + s + X)",
        f"let A = A1 + {weight}*A2",
        "let part = A1*Y",
    ]
    side = st.sampled_from(["", "X", "Y", "X + Y", "2 X", "F + Y", "Z"])
    constant = st.sampled_from(["a", "d", "0.5", "c*A", "F"])
    flux = st.sampled_from(["mm(A, a, b)", "pace(A)", "hill(X, a, A, 2)", "X*Y - A", "pace(Y)*F"])
    for kind in draw(st.lists(st.integers(0, 6), min_size=2, max_size=6)):
        left, right, k = draw(side).replace("Z", "X"), draw(side), draw(constant)
        if kind == 0:
            lines.append(f"{left} -> {right or 'Y'} @ {k}")
        elif kind == 1:
            lines.append(f"{left or 'X'} <-> {right or 'Y'} @ {k}, {draw(constant)}".replace("Z", "X"))
        elif kind == 2:
            lines.append(f"{left} -> {right or 'X'} rate {draw(flux)}")
        elif kind == 3:
            lines.append(f"{left} -> {draw(st.sampled_from(['A1', 'A2', 'A1 + A2']))} rate {draw(flux)}")
        elif kind == 4:
            lines.append(
                f"({weight}) A1 -> A2 rate {draw(st.sampled_from(['part', 'mm(A2, a, b)', '1/A2']))}"
            )
        elif kind == 5:
            lines += [f"A1 + Y -> {right} @ a", f"A2 + Y -> {right} @ a"] if weight == "1" else []
        else:
            lines += ["A1 -> @ c", "A2 -> @ c"]
    return "\n".join([*lines, f"observe {draw(st.sampled_from(['X', 'X + Y', 'A', 'X, Y']))}"]), 3
