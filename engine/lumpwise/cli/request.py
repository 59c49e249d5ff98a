"""What `lumpwise reduce` does to one file."""

import json
import time
from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import dataclass
from typing import Any

from lumpwise.api import reduce_as_asked
from lumpwise.approximation.goal import goal_for
from lumpwise.cli.common import WRONG_CALL, Failure, Source
from lumpwise.cli.progress import search_progress
from lumpwise.lumping.reduction import Reduction
from lumpwise.lumping.settings import Settings
from lumpwise.output.report import as_json, full_report
from lumpwise_dsl.collector import collector_paused, kept_for_good
from lumpwise_dsl.sources import ReadOptions


@dataclass(frozen=True)
class Request:
    options: ReadOptions
    observe: tuple[str, ...]
    settings: Settings
    as_data: bool
    eliminate_conserved: bool
    # The command line's `tolerance`, `until`, `vary` and `protect`.
    approximation: Mapping[str, Any]
    fewer_parameters: bool | None

    def reduce(self, source: Source, alone: bool = False) -> Reduction:
        """A file that is reduced `alone` has the process, the terminal and the cores to itself."""
        settings = self.settings
        try:
            goal = goal_for(source.model, **self.approximation, seed=settings.seed, budget=settings.budget)
        except ValueError as error:
            raise Failure(f"error: {error}", WRONG_CALL) from None
        # A search makes garbage, and an exact reduction next to none.
        is_brief = alone and goal is None
        with (
            source.placing_errors(),
            search_progress(alone) as progress,
            kept_for_good() if is_brief else nullcontext(),
        ):
            return reduce_as_asked(
                source.model,
                settings,
                None,
                self.eliminate_conserved,
                goal,
                self.fewer_parameters,
                progress=progress,
                workers=None if alone else 1,
            )

    def present(self, source: Source, reduction: Reduction) -> str:
        with source.placing_errors(), collector_paused():
            if not self.as_data:
                return full_report(reduction)
            start = time.perf_counter()
            data = as_json(reduction)
            seconds = {"read": source.seconds, **reduction.seconds}
            seconds["reduce"] += time.perf_counter() - start
            data["seconds"] = {key: round(value, 6) for key, value in seconds.items()}
            return json.dumps({"file": str(source.path), **data})
