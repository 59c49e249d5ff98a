"""Random expressions, models and texts, with the names that a parser is likeliest to trip over."""

from functools import partial

from hypothesis import strategies as st

from lumpwise_dsl.expr import graph as e
from lumpwise_dsl.expr.builtins import BUILTINS, CONSTANTS
from lumpwise_dsl.model import (
    Alias,
    Compartment,
    Definition,
    Event,
    Function,
    Model,
    Observable,
    Ode,
    Options,
    Parameter,
    Reaction,
    Species,
)

WORDS = (
    "rate model observe parameter species fixed let function option compartment d dt in and or time pi inf"
    " event when after priority not values from trigger at start persistent alias id"
)
ONE_LINE_NAMES = [
    *WORDS.split(),
    "E",
    "e",
    "E1",
    "e3",
    "t",
    "α",
    "k₁",
    "mm",
    "exp",
    "Ca2+",
    "a b",
    "a`b",
    "`",
    "#(",
    "0",
    "->",
]
NAMES = st.sampled_from([*ONE_LINE_NAMES, "two\nlines", "\r", "\x1b[2J", "\\u{a}", "\u2028", "🧪"])
TEXTS = NAMES | st.sampled_from(['"', '5" (open', "A -> B @ k", "# no comment", " padded ", "“curly”"])
_NUMBERS = [e.literal(spelling) for spelling in ("0", "1", "2", "0.5", "1.50", ".25", "4.", "1e-3", "2E+1")]
_CALLS = [("exp", 1), ("max", 2), ("and", 1), ("and", 2), ("or", 2), ("or", 3), ("<", 2), ("==", 2)]
NUMBERS = st.sampled_from(_NUMBERS)
NOTES = st.sampled_from(
    ["", "", "", "beside", "(open `", "above\n", "one\n\ntwo\nbeside", "Caveat: no\n# yes"]
)


def expressions(leaves, functions=(), depth=2):
    operations = [
        *((count, join) for count in (2, 3) for join in (e.add, e.multiply)),
        (1, lambda args: -args[0]),
        (1, lambda args: e.reciprocal(args[0])),
        (2, lambda args: args[0] - args[1]),
        (2, lambda args: args[0] / args[1]),
        (2, lambda args: args[0] ** args[1]),
        *((count, partial(e.call, function)) for function, count in (*_CALLS, *functions)),
    ]
    return _expression(st.sampled_from([*leaves, *_NUMBERS]), st.sampled_from([None] * 8 + operations), depth)


@st.composite
def _expression(draw, leaves, operations, depth):
    def grow(depth):
        operation = draw(operations) if depth else None
        return operation[1]([grow(depth - 1) for _ in range(operation[0])]) if operation else draw(leaves)

    return grow(depth)


@st.composite
def models(draw):
    names = draw(st.lists(NAMES, min_size=9, max_size=9, unique=True))
    k, formula, cell, a, b, x, total, f, dose = names
    f = f"{f}_" if f in BUILTINS else f
    constants = [e.name(k), e.name(cell), *map(e.call, CONSTANTS)]
    constant = expressions(constants, depth=1)
    anything = expressions([*constants, *map(e.name, (formula, a, b, x, total, dose)), e.TIME], [(f, 2)])
    arguments = tuple(draw(st.lists(NAMES, min_size=2, max_size=2, unique=True)))
    home = st.sampled_from([None, cell])
    count = st.just(e.ONE) | constant
    side = st.lists(
        st.tuples(st.sampled_from([a, b]), count), max_size=2, unique_by=lambda term: term[0]
    ).map(tuple)
    label = st.just("") | NAMES

    def reaction():
        mass_action, reversible = draw(st.booleans()), draw(st.booleans())
        backward = draw(anything) if mass_action and reversible else None
        return Reaction(
            draw(side),
            draw(side),
            draw(anything),
            mass_action,
            backward,
            reversible,
            draw(label),
            draw(NOTES),
        )

    def event():
        targets = draw(st.lists(st.sampled_from([a, x, dose]), unique=True))
        return Event(
            draw(anything),
            tuple((target, draw(anything)) for target in targets),
            *(draw(st.none() | anything) for _ in range(2)),
            *(draw(st.booleans()) for _ in range(3)),
            draw(label),
            draw(NOTES),
        )

    aliased = draw(st.lists(st.sampled_from([k, cell, a, total, f]), max_size=2, unique=True))
    others = st.tuples(st.just("") | TEXTS, label).filter(any)
    return Model(
        name=draw(label),
        parameters=(
            Parameter(k, draw(st.none() | NUMBERS), draw(NOTES)),
            Parameter(formula, draw(constant)),
            Parameter(dose, draw(constant)),
        ),
        compartments=(Compartment(cell, draw(st.none() | NUMBERS), draw(NOTES)),),
        species=tuple(
            Species(s, draw(constant), draw(st.booleans()), draw(home), draw(NOTES)) for s in (a, b, x)
        ),
        functions=(
            Function(f, arguments, draw(expressions([*map(e.name, arguments), e.call("pi")])), draw(NOTES)),
        ),
        definitions=(Definition(total, e.name(a) + e.name(b), draw(NOTES)),),
        reactions=(reaction(), reaction()),
        odes=(Ode(x, draw(anything), draw(NOTES)),),
        observables=(Observable(e.name(a), draw(label)), Observable(-e.name(total) - e.name(x), draw(label))),
        parameter_mode=draw(st.sampled_from(["symbolic", "values", "states"])),
        notes=draw(st.sampled_from([(), ("one",), ("one", "", "Caveat: a note")])),
        caveats=draw(st.sampled_from([(), ("Events are ignored.",)])),
        events=tuple(event() for _ in range(draw(st.integers(0, 2)))),
        aliases=tuple(Alias(each, *draw(others)) for each in aliased),
        options=Options(
            draw(st.none() | st.floats(0, 1, exclude_min=True, exclude_max=True)),
            draw(st.none() | st.floats(0, exclude_min=True, allow_infinity=False)),
            draw(st.none() | st.floats(0, 1, exclude_max=True)),
            draw(st.sampled_from([(), (a,), (x, b)])),
            draw(st.booleans()),
        ),
    )


_PIECES = [
    *WORDS.split(),
    *"A B k f mm x' dx/dt 0 2 0,5 1e3 + - * / ^ ( ) ( ) , = : @ -> <-> → < ∅ ` `a` ² ; # S=".split(),  # noqa: SIM905
    *[
        "\n",
        "\n",
        "\r\n",
        "\r",
        "\t",
        "\x0c",
        "🧪",
        "A -> B @ k\n",
        "parameter k = 1\n",
        "function f(k) = k\n",
    ],
    *[
        "\nevent when A > 1",
        "\nevent e when time > k after 1: (",
        ": A = 1",
        ", not at start",
        "\nalias A ",
        '"',
        '"a"',
    ],
    *["\noption tolerance = ", "\noption until = 2", "\noption protect = A", "5%", "%"],
    *["\noption vary = ", "\noption fewer_parameters = true", ", priority ", " id ", "\nat ", ":=", "\nnull"],
    *["\nx' = mm(A, k, f(2))", "\nobserve A + B", "\nlet k = ", "\nfunction mm(", "\nspecies A = 1 in "],
]
SCRAPS = st.lists(
    st.tuples(st.sampled_from(_PIECES), st.sampled_from(["", " ", " "])).map("".join), max_size=25
).map("".join)
