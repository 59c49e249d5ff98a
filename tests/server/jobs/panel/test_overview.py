import json
import math

import pytest

from lumpwise_server.jobs.panel.overview import overview_of
from lumpwise_server.jobs.panel.plot import plot_of
from lumpwise_server.jobs.reduction import reduce_text
from lumpwise_server.settings import Settings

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
    assert law["latex"].endswith(r"= \frac{\text{Vmax} \cdot S}{\text{Km} + S}")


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
