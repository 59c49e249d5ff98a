import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lumpwise_dsl.formats.common.names import NameRules, legal_name, rename_model
from lumpwise_dsl.model import Model, Species
from lumpwise_dsl.model.dynamics import derivatives
from lumpwise_dsl.model.inliner import full_inliner
from tests.dsl.formats.samples import model_of

RULES = NameRules({"lambda", "E", "a_2"}, max_length=12)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("α", "alpha"), ("λ", "lambda_"), ("ΔG", "DeltaG"), ("µ₁", "mu1"), ("Ca2+", "Ca2_plus"), ("Cl-", "Cl_minus"),
        ("NF-κB", "NF_kappaB"), ("5-HT", "x5_HT"), ("né", "ne"), ("_k", "k"), ("酵素", "x"), ("a__b", "a__b"),
    ],
)  # fmt: skip
def test_legal_names(text, expected):
    assert legal_name(text, RULES) == expected


def test_options_of_the_rules():
    rules = NameRules({"time"}, leading_underscore=True, ignore_case=True)
    assert [legal_name(text, rules) for text in ("_k", "Time")] == ["_k", "Time_"]


@given(st.lists(st.text("aE_2αλ+ ", min_size=1, max_size=14), unique=True, max_size=12))
def test_new_names_are_legal_and_distinct_and_legal_ones_stay(names):
    renaming = rename_model(Model(species=tuple(map(Species, names))), RULES)
    new = [species.name for species in renaming.model.species]
    assert len(set(new)) == len(names)
    for before, after in zip(names, new, strict=True):
        legal = [
            re.fullmatch(r"[A-Za-z]\w{0,11}", n, re.ASCII) and n not in RULES.reserved
            for n in (before, after)
        ]
        assert legal[1]
        assert (before == after) == bool(legal[0]) == (before not in renaming.names)


def test_an_argument_captures_nothing():
    model = model_of("parameter alpha, E\nfunction λ(α, E) = α/alpha - E\nx' = λ(x, 2)*E")
    renamed = rename_model(model, RULES).model
    assert renamed.functions[0][:2] == ("lambda_", ("alpha_2", "E_"))
    assert str(full_inliner(renamed)(derivatives(renamed)["x"])) == "(x/alpha - 2)*E_"


def test_labels_share_the_namespace():
    model = model_of("x: E -> x @ 1\nx -> E @ 1\nobserve E = E, lambda = x + E, x")
    renaming = rename_model(model, RULES)
    assert [reaction.name for reaction in renaming.model.reactions] == ["x_2", ""]
    assert [observable.name for observable in renaming.model.observables] == ["E_", "lambda_", ""]
    assert renaming.lines()[1:] == ["  E_ stands for E", "  lambda_ stands for lambda", "  x_2 stands for x"]
    assert renaming.namer.fresh("x") == "x_3"
