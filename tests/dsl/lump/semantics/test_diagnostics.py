import pytest

from tests.dsl.marked import check_diagnostics, codes, fixed


def test_suggests_the_close_name():
    check_diagnostics("""
        parameter kcat = 5
                # ^^^^ hint: the parameter `kcat` is never used
        S -> P @ kact
               # ^^^^ error: unknown name `kact`; did you mean `kcat`?
    """)


def test_suggests_among_thousands_of_names():
    declared = "".join(f"parameter k_on{i}\n" for i in range(3000))
    assert fixed(declared + "x' = kon1234", "Change to `k_on1234`").endswith("x' = k_on1234")


def test_a_broken_statement_still_declares_and_uses_its_names():
    check_diagnostics("""
        parameter a = 1 +, b = 2, c = 3
                       # ^ error: expected a value after `+`, found `,`
        S -> P rate c*(S
                    # ^ error: this `(` is never closed
        x' = a*b*P
    """)


def test_names_of_the_wrong_kind():
    check_diagnostics("""
        parameter k = 1
        function f(s) = s
        species A in k
                   # ^ error: `k` is a parameter, not a compartment
        A -> k @ f
           # ^ error: `k` is a parameter, not a species
               # ^ error: `f` is a function
    """)


def test_arguments_are_local():
    check_diagnostics("""
        function f(s) = 2*s
        x' = f(x) + s
                  # ^ error: unknown name `s`
    """)


@pytest.mark.parametrize(
    ("source", "code"),
    [
        ("species A = B, B = A", "cycle"),
        ("species A = total\nlet total = A + 1", "cycle"),
        ("function f(x) = g(x)\nfunction g(x) = f(x)\nA -> @ 1\nobserve f(A)", "cycle"),
        ("function f() = time\nparameter k = f()", "not-constant"),
        ("fixed species A\ncompartment c = A", "not-constant"),
        ("function exp(x) = x", "reserved-name"),
        ("function f(x, x) = x", "duplicate-name"),
        ("model a\nmodel b", "duplicate-statement"),
        ("x' = mm(x, 1, S=2)", "wrong-arguments"),
        ("x' = mm(S=x, 1, 2)", "wrong-arguments"),
        ("x' = mm(x, Km=2)", "wrong-arguments"),
        ("x' = 2^sqrt()", "wrong-arguments"),
        ("r: A -> @ 1\nr: -> A @ 1", "duplicate-label"),
        ("compartment a, b\nspecies A in a, B in b\n0 <-> A + B @ 1, 2", "mixed-compartments"),
        ("species A in cell", "unknown-name"),
        ("A -> B @ 1\nobserve A*unknown*B", "unknown-name"),
    ],
)
def test_one_error_draws_one_message(source, code):
    assert codes(source) == [code]


OBSERVED = """
    parameter k, K = 2, one = 1, zero = 0
    fixed species F
    function double(s) = 2*s
    let total = A + B
    A -> B @ k*K*one*zero
    observe """


@pytest.mark.parametrize(
    "form", ["A + 2*B/K", "share = A/(A + B)", "log10(A)", "A + k", "time*A", "double(A*total)"]
)
def test_any_formula_can_be_observed(form):
    assert codes(OBSERVED + form) == []


def test_a_constant_let_stands_wherever_a_parameter_can():
    assert codes("let n = 2\nparameter k = n\ncompartment c = n\n(n) A -> @ k\nobserve n*A") == []


def test_a_total_inside_a_constant_draws_no_warning():
    assert codes("let N = S + I\nS + I -> 2 I @ 3/N") == []
    assert codes("let E = 5 - S\nS -> P @ E") == []


@pytest.mark.parametrize(
    ("source", "title", "result"),
    [
        ("S -> P @ 2*S  # c", "Change `@` to `rate`", "S -> P rate 2*S  # c"),
        ("S -> P@2*S", "Change `@` to `rate`", "S -> P rate 2*S"),
        ("S <-> P @ 2*S, 3*P + P^2", "Change `@` to `rate`", "S <-> P rate 2*S - (3*P + P^2)"),
        ("S <-> P @ 2*S, 1/(1 + P)", "Change `@` to `rate`", "S <-> P rate 2*S - 1/(1 + P)*P"),
        ("S <-> 2 P @ 2*S, 3", "Change `@` to `rate`", "S <-> 2 P rate 2*S - 3*P^2"),
        ("let v = 2*S\nS -> P @ v", "Change `@` to `rate`", "let v = 2*S\nS -> P rate v"),
        ("# c\nmodel M\nx' = k", "Declare `k` as a parameter", "# c\nmodel M\nparameter k\nx' = k"),
        ("x' = a*k\r\nparameter a", "Declare `k` as a parameter", "x' = a*k\r\nparameter a\r\nparameter k"),
        ("x' = `Ca2+`", "Declare `Ca2+` as a species", "species `Ca2+`\nx' = `Ca2+`"),
        (
            "species x in c\nx' = a*b*a",
            "Declare all 3 missing names",
            "compartment c\nparameter a, b\nspecies x in c\nx' = a*b*a",
        ),
        ("parameter k₁\nx' = k1", "Change to `k₁`", "parameter k₁\nx' = k₁"),
        ("x' = hil(x, 1, 2, 3)", "Change to `hill`", "x' = hill(x, 1, 2, 3)"),
        ("x' = t", "Change to `time`", "x' = time"),
        ("parameter k = 0,5", "Change to `0.5`", "parameter k = 0.5"),
        ("x' = 2(1 - x)", "Insert `*`", "x' = 2*(1 - x)"),
        ("compartment c\nspecies A, B in c", "Put them all in `c`", "compartment c\nspecies A in c, B in c"),
    ],
)
def test_fix(source, title, result):
    assert fixed(source, title) == result
    assert codes(result) == []
