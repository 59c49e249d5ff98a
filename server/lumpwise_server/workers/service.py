"""A worker's main loop: run one function after another, and send back what they give."""

import os
import pickle
import traceback
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import BinaryIO, NoReturn

from lumpwise_dsl.diagnostics import ModelError
from lumpwise_server.workers.frames import HEADER, Kind, frame
from lumpwise_server.workers.garbage import calm_collector


def serve(jobs: BinaryIO, answers: BinaryIO) -> NoReturn:
    def send(message: bytes) -> None:
        answers.write(message)
        answers.flush()

    calm_collector()
    with suppress(BrokenPipeError):
        send(_answer("ready", os.getpid()))
        while header := jobs.read(HEADER.size):
            for answer in _run(
                jobs.read(HEADER.unpack(header)[0]), lambda line: send(_answer("report", line))
            ):
                send(answer)
    os._exit(0)


def _run(job: bytes, report: Callable[[str], None]) -> Iterator[bytes]:
    try:
        function, arguments, reports = pickle.loads(job)
        value = function(report, *arguments) if reports else function(*arguments)
        for item in value if isinstance(value, Iterator) else [value]:
            yield _answer("item", item)
        yield _answer("done", None)
    except ModelError as error:
        yield _answer("error", (error.diagnostics, error.text, error.path))
    except MemoryError:
        yield _answer("exhausted", None)
    except Exception as error:
        traceback.print_exc()
        yield _answer("bug", f"{type(error).__name__}: {error}")


def _answer(kind: Kind, value: object) -> bytes:
    return frame((kind, value))
