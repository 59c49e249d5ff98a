from graphlib import TopologicalSorter

import grimp
import pytest

from tests.corpus import ROOT

PACKAGES = {"lumpwise_dsl": "dsl", "lumpwise": "engine", "lumpwise_server": "server"}


def test_no_import_cycle_inside_functions_either():
    graph = grimp.build_graph(*PACKAGES, cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(list(TopologicalSorter(imports).static_order())) == len(imports) > 100


@pytest.mark.parametrize("package", PACKAGES)
def test_a_package_root_holds_at_most_eight_modules(package):
    assert 0 < len(list((ROOT / PACKAGES[package] / package).glob("*.py"))) <= 8
