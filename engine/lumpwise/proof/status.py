"""How far a result can be trusted. Every display matches `Status` in full, with `assert_never`."""

from dataclasses import dataclass
from typing import Literal

Status = Literal["proved", "probable", "approximate"]


@dataclass(frozen=True)
class Verification:
    """`proved` means exact, with no probability left. A `probable` result is wrong with probability at most
    `error_bound`. An `approximate` one is not exact at all, and its error is only measured.

    No exact lumping is smaller than `lower_bound`, among those that hold whatever functions stand in place
    of the `opaque` ones. `minimal` is true only when minimality is proved with no such reservation. Where a lumping
    is larger than `lower_bound`, the `obstacle` is huge coefficients, or a divisor that is zero at the declared values.
    """

    status: Status
    minimal: bool
    lower_bound: int
    opaque: tuple[str, ...] = ()
    error_bound: float = 0.0
    obstacle: Literal["coefficients", "divisor"] = "coefficients"
