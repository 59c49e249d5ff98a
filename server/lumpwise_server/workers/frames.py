"""What the server and a worker say to each other: pickles, each behind its length."""

import pickle
import struct
from typing import Literal

HEADER = struct.Struct("!Q")

# A worker says `ready` once, with its process id. To each job it answers with any number of `item`s and
# `report`s of progress, then `done`, an `error` (a ModelError's diagnostics and text), `exhausted` (no memory),
# or a `bug` (one line).
Kind = Literal["ready", "item", "report", "done", "error", "exhausted", "bug"]


def frame(message: object) -> bytes:
    body = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    return HEADER.pack(len(body)) + body
