import json
import math

import pytest

from lumpwise_server.jobs.panel.overview import overview_of
from lumpwise_server.jobs.panel.plot import plot_of
from lumpwise_server.jobs.reduction import reduce_text
from lumpwise_server.settings import Settings
from tests.corpus import EXAMPLES

MODEL = """
parameter k = 1, v = 2, K = 3, unneeded = 4
species A = 1, B = 2
A -> P @ k
B -> P @ k
P -> W rate mm(P, v, K)
W -> @ unneeded
observe P
"""


def results(text, **settings):
    return list(reduce_text(text, "lump", Settings(**settings)))


def test_tells_sizes_and_where_each_species_goes():
    overview = overview_of(results(MODEL)[-1])
    assert [tuple(size.values()) for size in overview["sizes"]] == [
        ("Species", 4, 2),
        ("Parameters", 4, 3),
        ("Reactions", 4, 2),
    ]
    [merged] = overview["merged"]
    assert (overview["kept"], merged["species"], overview["dropped"]) == (["P"], ["A", "B"], ["W"])
    assert overview["definitions"][0]["latex"].endswith(" = A + B")
    assert r"\frac{d{y_{1}}}{dt} = -k\,y_{1}" in [equation["latex"] for equation in overview["equations"]]


def test_explains_the_rate_laws_that_the_equations_use():
    [law] = overview_of(results(MODEL)[-1])["abbreviations"]
    assert law["latex"].startswith(r"\operatorname{mm}")
    assert law["latex"].endswith(r"= \frac{\text{Vmax} \cdot\nobreak S}{\text{Km} + S}")


def test_claims_only_what_is_proved():
    probable, proved = map(overview_of, results(MODEL))
    assert (probable["status"], proved["status"]) == ("probable", "proved")
    assert not probable["proved"] and "has not finished" in probable["explanation"]
    assert proved["proved"] and "all parameter values. No smaller" in proved["explanation"]
    assert "the declared parameter" in overview_of(results(MODEL, parameters="values")[-1])["explanation"]
    assert (
        "No smaller linear"
        not in overview_of(results("x' = exp(y)\ny' = x\nz' = x\nobserve x")[-1])["explanation"]
    )


def test_a_very_long_equation_says_how_much_is_left_out():
    terms = " + ".join(f"x^{power}" for power in range(2, 502))
    [equation] = overview_of(results(f"x' = {terms}\nobserve x")[-1])["equations"]
    assert equation["latex"].endswith(r" + \cdots")
    assert equation["omitted"] == 500 - equation["latex"].count("x^") > 0


def test_plots_both_models_and_keeps_to_a_few_curves():
    text = "".join(f"species x{i} = {i}\nx{i}' = -x{i}\nobserve x{i}\n" for i in range(1, 9))
    plot = json.loads(json.dumps(plot_of(results(text)[-1], 2), allow_nan=False))
    assert (plot["times"][-1], len(plot["curves"]), plot["omitted"]) == (2, 6, 2)
    third = plot["curves"][2]
    assert third["label"] == "x3"
    assert [third["original"][-1], third["reduced"][-1]] == pytest.approx([3 * math.exp(-2)] * 2)


@pytest.mark.parametrize("parameters", ["symbolic", "states"])
def test_a_plot_names_the_parameters_with_no_value(parameters):
    text = MODEL.replace("k = 1, v = 2, K = 3, unneeded = 4", "k, v = 2, K, unneeded")
    plot = plot_of(results(text, parameters=parameters)[-1], None)
    assert plot["problem"].startswith("A simulation needs values for k, K.")
    assert plot["name"] == "k"


def test_tells_which_equations_have_changed():
    overview = overview_of(results(f"{MODEL}Q' = P - Q\nobserve Q")[-1])
    assert {each["name"] for each in overview["equations"] if not each["changed"]} == {"Q"}


def test_a_definition_that_has_changed_leads_though_its_equation_has_not():
    text = (EXAMPLES / "competing_substrates.lump").read_text("utf-8")
    overview = overview_of(results(text)[-1])
    assert [(each["name"], each["changed"]) for each in overview["abbreviations"]] == [("load", True)]


DOSED = """
species A = 1, B = 2, Waste
A -> P @ 1
B -> P @ 1
P -> Waste @ 1
event dose when time >= 2 after 1, not persistent: A = A + 5, P = P/2
observe share = P/(P + A + B)
option until = 10
"""


def test_shows_events_and_observables_in_the_macro_variables():
    overview = overview_of(results(DOSED)[-1])
    [event], [share] = overview["events"], overview["observables"]
    assert event["latex"].startswith(r"\text{dose, when } t \ge 2,")
    for part in (r"\text{after } 1", "not persistent", "y_{1} + 5"):
        assert part in event["latex"]
    assert share["latex"].startswith(r"\text{share} = \frac{P}{")
    assert "y_{1}" in share["latex"]


@pytest.mark.parametrize("other", ["", "event when time >= 5.01: Waste = 0"])
def test_the_plot_has_both_sides_of_an_event(other):
    plot = plot_of(results(DOSED + other)[-1], None)
    [curve], at = plot["curves"], plot["times"].index(plot["events"][0])
    assert (plot["until"], plot["events"][0], plot["times"][at + 1]) == pytest.approx((10, 3, 3))
    assert curve["original"][at : at + 2] == pytest.approx([0.75, 0.0417], abs=1e-3)
    assert curve["reduced"] == pytest.approx(curve["original"], abs=1e-4)


def test_display_names_stand_where_the_id_says_nothing():
    text = 'species s1 = 1\ns1 -> s2 @ 1\nobserve s2\nalias s1 "Glucose", s2 "Glucose 6-P"'
    result = results(text)[-1]
    overview = overview_of(result)
    assert overview["kept"] == ["s1", "s2"]
    assert {"name": "s1", "label": "Glucose"} in overview["labels"]
    assert overview["equations"][1]["latex"] == r"\frac{d\,{\text{Glucose 6-{}P}}}{dt} = \text{Glucose}"
    assert plot_of(result, 1)["curves"][0]["label"] == "Glucose 6-P"
