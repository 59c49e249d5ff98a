"""The choices that a reduction leaves open."""

from dataclasses import dataclass
from typing import get_args

from lumpwise.lumping.reduction import Method
from lumpwise_dsl.model import ParameterMode

SUGGESTION_SECONDS = 10.0


@dataclass(frozen=True)
class Settings:
    """With no `parameters`, the model's own option holds. `budget` is the proof's time, in seconds."""

    parameters: ParameterMode | None = None
    method: Method = "auto"
    epsilon: float = 1e-9
    seed: int = 0
    budget: float | None = 30.0

    def __post_init__(self) -> None:
        if self.parameters not in (None, *get_args(ParameterMode)):
            raise ValueError(f"parameters must be one of {get_args(ParameterMode)}, not {self.parameters!r}")
        if self.method not in get_args(Method):
            raise ValueError(f"method must be one of {get_args(Method)}, not {self.method!r}")
        if not 0 < self.epsilon < 1:
            raise ValueError(f"epsilon must lie between 0 and 1, not {self.epsilon!r}")
        if self.budget is not None and not self.budget >= 0:
            raise ValueError(f"budget must be a number of seconds, not {self.budget!r}")
