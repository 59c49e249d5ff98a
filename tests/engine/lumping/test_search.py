from random import Random

import pytest
import sympy

import lumpwise
from lumpwise.lumping.pipeline import reduce_model
from lumpwise.lumping.reduction import definition_lines
from lumpwise.lumping.search import parametric, replay, space
from lumpwise.lumping.search.dual_numbers import PoleError, jacobian
from lumpwise.lumping.search.sampling import sampling_range
from lumpwise.lumping.search.span import Span
from lumpwise.lumping.search.specialization import Specialization
from lumpwise.lumping.settings import Settings
from lumpwise.output.verdict import headline
from lumpwise.proof.algebra.residues import Residues, random_prime
from lumpwise.proof.system import build_system
from tests.engine.models import chain, competing_substrates, multisite
from tests.engine.oracle import assert_exact, same_space

METHODS = ["closure", "coefficients", "sampling"]


def reduce(text, *args, **options):
    return lumpwise.reduce(lumpwise.parse(text), *args, **options)


@pytest.fixture
def field():
    return Residues(random_prime(Random(0)), Random(0))


def test_auto_chooses_by_shape():
    assert reduce(multisite(2)).method == "coefficients"
    assert reduce(competing_substrates(["a", "b"])).method == "closure"
    assert reduce("x' = -x\nz' = x/(1 + z)\nobserve x").method == "coefficients"


def test_sampling_range_is_the_papers():
    assert sampling_range(above=2, below=3, sampled=4, size=5, epsilon=0.25) == (2 + 9 * 3) * 4 + 5 * 3 + 1


def test_dual_numbers_give_the_exact_jacobian(field):
    x, y = sympy.symbols("x y")
    functions = [x**2 * y / (1 + x + y**2), 3 / x - y**3]
    system = build_system(lumpwise.parse(f"x' = {functions[0]}\ny' = {functions[1]}"))
    at = Specialization(system, field)
    for point in ({0: 2, 1: 5}, {0: 3}):
        exact = sympy.Matrix(functions).jacobian([x, y]).subs({x: point[0], y: point.get(1, 0)})
        assert jacobian(at, point) == {
            place: field.of(e.p) / field.of(e.q) for place, e in exact.todok().items()
        }
    with pytest.raises(PoleError):
        jacobian(at, {1: 1})


def test_sampled_matrices_serve_other_observables(monkeypatch):
    drawn = []
    sample = space.sample_matrices
    monkeypatch.setattr(space, "sample_matrices", lambda *args: drawn.append(args) or sample(*args))
    model, cache = lumpwise.parse(chain(4, "rate mm(x{i}, k{i}, Km)")), lumpwise.Cache()
    sizes = [lumpwise.reduce(model, f"x{i}", method="sampling", cache=cache).dimension for i in range(4)]
    assert (sizes, len(drawn)) == ([1, 2, 3, 4], 1)
    assert lumpwise.reduce(lumpwise.parse(chain(2)), method="sampling", cache=cache).dimension == 2


def test_a_dense_span_equals_a_sparse_one(field):
    random = Random(1)
    basis = [{column: field.draw() for column in range(150)} for _ in range(120)]
    sparse, dense = Span(field.one), Span(field.one, field)
    for vector in basis + random.sample(basis, 5):
        assert sparse.add(vector) == dense.add(vector)
    assert dense.is_dense
    assert dense.echelon() == sparse.echelon()
    assert len(list(dense.unvisited())) == 120


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("divisor", ["1", "(1 + x)"])
def test_huge_coefficients(method, divisor):
    text = f"x' = (u + {3**900}/{7**500}*v)/{divisor}\nu' = u\nv' = v\nobserve x"
    reduction = reduce(text, method=method)
    assert reduction.matrix[1, 2] / reduction.matrix[1, 1] == sympy.Rational(3**900, 7**500)


@pytest.mark.parametrize("divisor", ["1", "(1 + x)"])
def test_numbers_too_long_to_write_keep_their_species_apart(divisor):
    reduction = reduce(f"x' = (u + 3^9000*v)/{divisor}\nu' = u\nv' = v\nobserve x")
    assert (reduction.dimension, reduction.verification.lower_bound) == (3, 2)
    assert headline(reduction).startswith("No reduction of the 3 species: a lumping to 2 would have")


def test_no_more_primes_are_drawn_than_the_entries_need():
    drawn = []
    primes = (drawn.append(seed) or random_prime(Random(seed)) for seed in range(1000))
    model = lumpwise.parse("x' = 1/(u + 2^1000*v)\nu' = u\nv' = v\nobserve x")
    assert reduce_model(model, Settings(), primes=primes).dimension == 2
    assert len(drawn) <= (2 * 1000 + 21) // 61 + 2


@pytest.mark.parametrize(
    "coefficient",
    ["(a + b)^3/(a*c - 1)", "a^40*b^30/c^25", "1.23456789012345e-20*a + 9.87654321e15*b", "a*b*c + 1"],
)
def test_coefficients_of_high_degree_or_with_long_numbers(coefficient):
    reduction = reduce(f"parameter a, b, c\nx' = 1/(u + ({coefficient})*v)\nu' = u\nv' = v\nobserve x")
    assert (reduction.dimension, reduction.verification.minimal) == (2, True)
    assert_exact(reduction)


def test_coefficients_too_large_to_write_give_a_larger_lumping_that_says_so(monkeypatch):
    monkeypatch.setattr(parametric, "_REPLAYED", 0)
    monkeypatch.setattr(replay, "_STEPS", 0)
    reduction = reduce(
        "parameter a, b, c\nx' = u + (a + b + c)^6*v + w + z\nu' = u\nv' = v\nw' = w\nz' = z\nobserve x"
    )
    assert_exact(reduction)
    assert definition_lines(reduction) == ["y2 = u + w + z"]
    assert (reduction.verification.minimal, reduction.verification.lower_bound) == (False, 2)
    assert "proved exact, but not minimal" in headline(reduction)


def test_multisite_counts_sites_by_state():
    first, *others = (reduce(multisite(3), method=method) for method in METHODS)
    assert (len(first.species), first.dimension, len(first.model.reactions)) == (66, 6, 6)
    assert min(first.matrix) == 0
    assert all(same_space(first, other) for other in others)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("derivative", "dimension", "opaque"),
    [
        ("hill(u + v, 1, K, n)", 2, ("^",)),
        ("exp(u + v)*time", 2, ("exp",)),
        ("exp(u)*exp(v)", 3, ("exp",)),
        ("exp(u + v) - exp(v + u) + u", 2, ()),
        ("log((u^2 - v^2)/(u - v)) - log(u + v) + x", 1, ()),
        ("time*u + v", 3, ()),
        ("piecewise(u + v, time > 1, 0)", 2, (">", "piecewise")),
        ("sin(x)", 1, ()),
    ],
)
def test_opaque_functions(derivative, dimension, opaque, method):
    reduction = reduce(f"parameter K, n\nx' = {derivative}\nu' = -u\nv' = -v\nobserve x", method=method)
    verification = reduction.verification
    assert (reduction.dimension, verification.opaque, verification.status) == (dimension, opaque, "proved")
    assert verification.minimal == (not opaque)


def test_parameter_modes():
    text = "parameter a = 2, b = 2, c = a\nx' = u + v + w\nu' = a*u\nv' = b*v\nw' = c*w\nobserve x"
    sizes = {mode: reduce(text, parameters=mode).dimension for mode in ("symbolic", "values", "states")}
    assert sizes == {"symbolic": 3, "values": 2, "states": 5}
    assert reduce(text + "\noption parameters = values").dimension == 2


def test_a_proof_out_of_budget_leaves_a_probable_result():
    verification = reduce(competing_substrates(["a", "b", "b"]), budget=0, epsilon=1e-30).verification
    assert (verification.status, verification.minimal) == ("probable", False)
    assert 0 < verification.error_bound < 1e-30


def test_the_seed_does_not_change_the_result():
    text = competing_substrates(["a", "b", "b", "c", "c"])
    assert len({str(reduce(text, seed=seed)) for seed in range(4)}) == 1


def test_many_groups_with_parameters_in_their_coefficients():
    reduction = reduce(competing_substrates([f"a{(i + 1) // 2}" for i in range(61)]))
    assert definition_lines(reduction) == [
        f"y{i + 1} = x{2 * i}/K{2 * i} + x{2 * i + 1}/K{2 * i + 1}" for i in range(1, 31)
    ]
