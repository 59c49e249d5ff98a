"""What `lumpwise reduce` does to one file."""

import json
import time
from dataclasses import asdict, dataclass

from lumpwise.api import reduce
from lumpwise.cli.common import Source
from lumpwise.lumping.reduction import Reduction
from lumpwise.lumping.settings import Settings
from lumpwise.output.report import as_json, full_report
from lumpwise_dsl.collector import collector_paused
from lumpwise_dsl.sources import ReadOptions


@dataclass(frozen=True)
class Request:
    options: ReadOptions
    observe: tuple[str, ...]
    settings: Settings
    as_data: bool
    eliminate_conserved: bool

    def reduce(self, source: Source) -> Reduction:
        with source.placing_errors():
            return reduce(source.model, **asdict(self.settings), eliminate_conserved=self.eliminate_conserved)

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
