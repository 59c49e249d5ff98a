"""Work that does not depend on the observables."""

from dataclasses import replace

from lumpwise.lumping.search.space import Samples
from lumpwise.proof.system import System, build_system, states_of
from lumpwise_dsl.model import Model


class Cache:
    """Pass one to several `reduce` calls on the same model. It keeps the model's right-hand sides, and the
    matrices that `sampling` drew. It holds one model at a time, and is not for use from several threads.
    """

    def __init__(self) -> None:
        self._system: System | None = None
        self._samples: Samples = {}

    def _prepare(self, model: Model) -> tuple[System, Samples]:
        known = self._system
        if (
            known is None
            or replace(known.model, observables=model.observables) != model
            or known.states != states_of(model)
        ):
            self._system, self._samples = build_system(model), {}
            return self._system, self._samples
        return replace(known, model=model), self._samples


def prepare(model: Model, cache: Cache | None) -> tuple[System, Samples]:
    return (cache or Cache())._prepare(model)
