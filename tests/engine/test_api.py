import pickle

import pytest
import sympy

import lumpwise
from lumpwise.output.export import render
from lumpwise.output.report import as_json
from lumpwise.output.symbolic import to_sympy
from lumpwise.simulation import simulate
from lumpwise_dsl.expr.builtins import BUILTINS
from lumpwise_dsl.expr.graph import call, name
from tests.corpus import EXAMPLES


@pytest.fixture
def reduction():
    return lumpwise.reduce(lumpwise.load(EXAMPLES / "competing_substrates.lump"))


def codes(action):
    with pytest.raises(lumpwise.ModelError) as raised:
        action()
    return [diagnostic.code for diagnostic in raised.value.diagnostics]


def test_matrix_and_equations_are_sympy_objects(reduction):
    x1, y2, y3, a2, k1, k2, k3, time = sympy.symbols("x1 y2 y3 a2 K1 K2 K3 time")
    assert list(reduction.matrix.row(1)) == [0, 1 / k2, 1 / k3, 0, 0, 0]
    assert reduction.equations[1].lhs == sympy.Derivative(y2, time)
    assert reduction.equations[1].rhs == -a2 * y2 / (1 + x1 / k1 + y2 + y3)


def test_names_that_sympy_knows_stay_symbols():
    text = "parameter gamma, lambda\nE' = gamma*I\nI' = lambda*`os.system('x')`\n`os.system('x')`' = 1\nobserve E"
    equations = lumpwise.reduce(lumpwise.parse(text)).equations
    assert {str(s) for eq in equations for s in eq.rhs.free_symbols} == {
        "gamma",
        "lambda",
        "I",
        "os.system('x')",
    }


@pytest.mark.parametrize("function", sorted(BUILTINS))
def test_every_builtin_reaches_sympy(function):
    least, most = BUILTINS[function]
    args = [name(f"a{i}") for i in range(least if most is not None else 2)]
    assert len(to_sympy(call(function, args)).free_symbols) == len(args)


def test_renders_in_a_notebook(reduction):
    latex = reduction._repr_latex_()
    assert latex.startswith("$$\\begin{aligned}")
    assert "6 \\to 3" in latex
    assert latex.count("\\frac{d}{dt}") == 3


def test_save_and_load(reduction, tmp_path):
    lumpwise.save(reduction, tmp_path / "small.lump")
    assert lumpwise.load(str(tmp_path / "small.lump")).reactions == reduction.model.reactions


def test_results_cross_process_borders(reduction):
    assert pickle.loads(pickle.dumps(reduction)) == reduction


def test_a_definition_with_a_constant_part_can_be_observed():
    model = lumpwise.parse(
        "parameter T = 5, k = 1\nlet free = T - A - B\n-> A rate k*free\nA -> B @ k\nobserve free"
    )
    for mode in ("symbolic", "values"):
        reduction = lumpwise.reduce(model, parameters=mode)
        assert (reduction.dimension, str(reduction.model.observables[0].value)) == (1, "free")


def test_errors_have_codes():
    def reduce(text, observe="x"):
        return codes(lambda: lumpwise.reduce(lumpwise.parse(text), observe))

    assert reduce("x' = x", None) == ["no-observable"]
    assert reduce("x' = x", "x - x") == reduce("x' = x", "time + 1") == ["nonlinear-observable"]
    assert reduce("x' = 1/((x + 1)^2 - x^2 - 2*x - 1)") == ["zero-denominator"]
    assert reduce("parameter K = 0\nx -> (1/K) C @ K\noption parameters = values") == ["zero-denominator"]
    assert reduce("fixed species x = 1") == ["no-states"]


@pytest.mark.parametrize("wrong", [{"method": "fast"}, {"parameters": "all"}, {"epsilon": 1}, {"budget": -1}])
def test_wrong_arguments_are_named(reduction, wrong):
    with pytest.raises(ValueError, match=next(iter(wrong))):
        lumpwise.reduce(reduction.original, **wrong)


def test_arguments_of_a_wrong_type_are_named(reduction):
    with pytest.raises(TypeError, match="not Reduction; use its `model`"):
        simulate(reduction, 1)
    with pytest.raises(TypeError, match=r"an observable is a text .* not int"):
        lumpwise.reduce(reduction.original, 3)
    with pytest.raises(TypeError, match="expected text, not bytes"):
        lumpwise.parse(b"x' = 1")


def test_an_observed_definition_that_is_zero_survives_an_export():
    reduction = lumpwise.reduce(lumpwise.parse("let none = A - A\nA' = 1\nx' = x\nobserve x, none"))
    assert len(lumpwise.parse(render(reduction, "lump")).observables) == 2


def test_a_fixed_species_in_a_coefficient_is_the_same_symbol_in_the_equations():
    text = "parameter k\nfixed species F = k\nx' = F*u + v\nu' = 1\nv' = 0\nobserve x"
    reduction = lumpwise.reduce(lumpwise.parse(text))
    assert as_json(reduction)["variables"][1] == {
        "name": "y2",
        "form": {"u": "F", "v": "1"},
        "derivative": "F",
    }
    assert reduction.equations[1].rhs == sympy.Symbol("F")
