"""Models that every writer must cope with, and ways to compare what comes back."""

import io
import zipfile
from dataclasses import replace
from itertools import pairwise

from hypothesis import strategies as st

from lumpwise_dsl.expr.builtins import BUILTINS
from lumpwise_dsl.expr.graph import add, call, literal, multiply, name, negate, power, reciprocal
from lumpwise_dsl.formats import lump

ERODE_FILE = """\
// A comment with "quotes" and begin init
begin model Binding (v2)
 begin parameters
  k = 2.0E-1
  twice = 2*k  /* spans
  lines */
 end parameters
 begin symbolic parameters
  q r
 end symbolic parameters
 begin init
  A = twice ( "http://a // b" )
  B = 1
  C
 end init
 begin reactions
  2*A + B -> C , k [bind]
  C -> A + A , arbitrary q*C/(r - C)
 end reactions
 begin views
  A = A
  total = A + 2*C
 end views
 simulateODE(tEnd=100, csvFile="a(1.csv",
   viewPlot=VIEWS)
end model
"""

NET_FILE = """\
# Created by hand
substanceUnits("Number");
begin parameters
    1 k   2  # Constant
    2 K   = 1 + k
end parameters
begin molecule types
    1 S(a~0~P)
end molecule types
begin functions
    1 drive() if(total > 1 && time() < 5, k, 0)
    2 scaled(x, y) x*y/drive()
end functions
begin species
    1 S(a~0)  K
    2 $E()    1e1
    3 S(a~P)  0
end species
begin reactions
    1 1,2 2,3 RATE #Rule1
    2 0 1 0.5*k
end reactions
begin groups
    1 total  1,2*3
    2 E      2
    3 nothing
end groups
"""


BNGL_FILE = """begin model
begin parameters
    kp 2
    ku 1  # per second
end parameters
begin molecule types
    S(a~U~P,b~U~P)
end molecule types
begin seed species
    S(a~U,b~U) 6
end seed species
begin observables
    Molecules Pa S(a~P)
end observables
begin reaction rules
    first: S(a~U) <-> S(a~P) kp, ku
    S(b~U) -> S(b~P) \\
        kp
end reaction rules
end model
generate_network({overwrite=>1})
simulate({method=>"ode", t_end=>1, n_steps=>10})
"""


def archive_of(files, masters=(), method=zipfile.ZIP_DEFLATED):
    """A COMBINE archive. With `masters` None it has no manifest."""
    entries = (
        f'<content location="./{path}" master="{str(path in (masters or ())).lower()}"/>' for path in files
    )
    manifest = {} if masters is None else {"manifest.xml": f"<omexManifest>{''.join(entries)}</omexManifest>"}
    with zipfile.ZipFile(data := io.BytesIO(), "w", method) as archive:
        for path, content in (manifest | files).items():
            archive.writestr(path, content)
    return data.getvalue()


def model_of(text):
    return lump.read(text).require_model()


def problems(reading):
    """Each diagnostic as its code and the text that it marks."""
    return [(d.code, reading.text[d.span.start : d.span.end]) for d in reading.diagnostics]


def every_feature():
    return model_of("""
        model Features
        compartment cell = 2, nucleus = cell/4
        parameter Kd = koff/kon, kon = 1.5, koff = .2, n = 2., Vmax = 007, share = 1/3, big = log(10^30)
        parameter made = twice(0.25)
        species A = 1 in cell, B = A/2 + Kd in cell, C in nucleus, R = total + time, Idle = 4
        fixed species ATP = 3 in cell
        function twice(x) = 2*x
        function saturation(s, k) = twice(s)/(k + s)
        function driven(A) = A*drive + Kd
        function outer(drive) = driven(drive) - B
        let drive = 1 + sin(time)*total/10
        let total = A + 2*B
        bind: A + ATP <-> 2 B @ kon, koff
        B -> (share) C rate mm(B, Vmax, Kd)
        -> A rate hillr(C, made, 1, n)
        C -> rate saturation(C, 2)*drive
        R' = outer(C)/big - -R^2*(-1) - (A - B)/(n*Vmax)
        observe total, mixed = A/Kd - C, B + R
    """)


def dosing():
    return model_of("""
        compartment cell = 2
        parameter k = 0.8, next = 0.25, size = 5
        species S in cell, P = 1 in cell
        fixed species F = 1 in cell
        let share = P/(P + S)
        let burden = log10(1 + P*k)
        S -> P @ k*F
        event dose when time >= next: S = S + size, next = next + 2
        event when share > 0.8 after 0.3, priority 2, values from trigger, not persistent, not at start: (
            P = P/2, k = 1.1*k, F = F + 0.1
        )
        observe S, share, burden
    """)


def awkward_names():
    """Names that are keywords, built-ins or the writers' own variables, or that collide once made ASCII."""
    names = [
        "lambda", "gamma", "E", "α", "alpha", "`Ca2+`", "Ca2_plus", "end", "np", "state", "parameters", "exp",
        "`time`", "t", "pi", "result", "k₁", "k1", "k_1", "_x", "float", "v1", "SINK", "`2 x`", "酵素", "né",
        "`<b>&%#$_{}~^\\\\\"'`", "`=1+1`", "x" * 70, "x" * 71, "all", "mm",
    ]  # fmt: skip
    lines = [f"species {one} = {index + 1}" for index, one in enumerate(names)]
    lines += [f"{one} -> {after} @ def" for one, after in pairwise(names)]
    lines += [
        "parameter def = 0.5",
        "function numel(if) = if*abs(if)",
        "state: α -> E rate mm(α, numel(1), 2)",
    ]
    return model_of("\n".join([*lines, "observe lambda, derivatives = `Ca2+` + 2*α"]))


def with_hostile_text(model):
    """Notes that would end a comment, a string or a group in one of the targets, and then run code."""
    text = (
        'coding: utf-7 +AAo-raise SystemExit(3) """ */ ") \\end{document} \\stop %{ $ & # é ü 酵 → \\'
        "\nraise SystemExit(3)\rerror('ran')\u2028exit(3)\x0cbegin ODE\x00\x1a\n{"
    )
    return replace(
        model,
        name=text,
        notes=(text, "{", "!echo"),
        caveats=(text,),
        parameters=tuple(item._replace(note=text) for item in model.parameters),
        species=tuple(item._replace(note=text) for item in model.species),
        functions=tuple(item._replace(note=text) for item in model.functions),
        definitions=tuple(item._replace(note=text) for item in model.definitions),
        reactions=tuple(item._replace(note=text, name=text) for item in model.reactions),
        events=tuple(item._replace(note=text, name=text) for item in model.events),
        observables=tuple(item._replace(name=text) for item in model.observables),
    )


def every_builtin():
    """A species for each built-in, which grows by that built-in's value."""
    rates = ["pi", "min(inf, u)", "piecewise(nan, u > 5, 1)", "piecewise(2, u < 0, 3, u > 0)", "u^-2", "-u^2"]
    rates += [f"(u + 1 {sign} 2*u + 0.3) + (u {sign} u)" for sign in ("<", "<=", ">", ">=", "==", "!=")]
    rates += [
        "quotient(-7 - u, 1 + 1)",
        "rem(-7 - u, 2)",
        "min(u, -1 - u, 2)",
        "max(-u, u - 1, -3)",
        "max(u)",
    ]
    rates += ["u and 0", "u and -2 and 1", "0 or u", "xor(u, 1, 2)", "xor(u, 1)", "not(u - u)", "2^u^2"]
    for function, arity in BUILTINS.items():
        if arity == (1, 1):
            outside = function in ("acosh", "asec", "acsc", "acoth", "floor", "ceil")
            rates.append(
                f"{function}({'2 + u' if outside else 'u - 1' if function in ('abs', 'acot') else 'u'})"
            )
    return model_of(
        "\n".join(["species u = 0.4", "u' = 0.1", *(f"x{i}' = {r}" for i, r in enumerate(rates))])
    )


def very_long():
    """A sum, a nest and a case list beyond what compilers take at once, and a formula that doubles 40 times."""
    nest = "x"
    for _ in range(300):
        nest = f"1/(1 + {nest})"
    cases = ", ".join(f"{index}, k < {index}/1000" for index in range(1, 700))
    lines = [
        "parameter k = 0.5",
        "species x = 1",
        "x' = " + " - ".join(f"x/{index}^2" for index in range(1, 4000)),
        f"y' = {nest}",
        f"z' = piecewise({cases}, 0) + " + "*".join(f"(1 + x/{index}e3)" for index in range(1, 400)),
        "function f0(s) = s*k",
        *(f"function f{level + 1}(s) = f{level}(s)/(1 + f{level}(s))" for level in range(40)),
        "w' = f40(x)",
    ]
    return model_of("\n".join(lines))


def arithmetic_of(inner):
    several = st.lists(inner, min_size=2, max_size=3)
    return [
        several.map(add),
        several.map(multiply),
        inner.map(negate),
        inner.map(reciprocal),
        st.builds(power, inner, inner),
    ]


def expressions(names, functions=("abs",)):
    """Random nests of every operator and sign."""
    spellings = st.sampled_from(["2", "3", "0.5", ".25", "4.", "1e-2", "1.5E1", "007"])

    def extend(inner):
        return st.one_of(
            *arithmetic_of(inner),
            st.builds(call, st.sampled_from(functions), st.tuples(inner)),
        )

    return st.recursive(st.sampled_from(names).map(name) | spellings.map(literal), extend, max_leaves=10)
