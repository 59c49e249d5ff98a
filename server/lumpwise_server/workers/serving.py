"""A worker's main program: run one function after another, and send back what they give."""

import os
import pickle
import signal
import traceback
from collections.abc import Iterator
from contextlib import suppress

from lumpwise_dsl.diagnostics import ModelError
from lumpwise_server.garbage import calm_collector
from lumpwise_server.streams import claim_standard_streams
from lumpwise_server.workers.messages import HEADER, Kind, frame


def main() -> None:
    jobs, answers = claim_standard_streams()
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def send(message: bytes) -> None:
        answers.write(message)
        answers.flush()

    from lumpwise_server.reducing import warm_up

    warm_up()
    calm_collector()
    with suppress(BrokenPipeError):
        send(_answer("ready", os.getpid()))
        while header := jobs.read(HEADER.size):
            for answer in _run(jobs.read(HEADER.unpack(header)[0])):
                send(answer)
    os._exit(0)


def _run(job: bytes) -> Iterator[bytes]:
    try:
        function, arguments = pickle.loads(job)
        value = function(*arguments)
        for item in value if isinstance(value, Iterator) else [value]:
            yield _answer("item", item)
        yield _answer("done", None)
    except ModelError as error:
        yield _answer("fault", (error.diagnostics, error.text, error.path))
    except MemoryError:
        yield _answer("exhausted", None)
    except Exception as error:
        traceback.print_exc()
        yield _answer("bug", f"{type(error).__name__}: {error}")


def _answer(kind: Kind, value: object) -> bytes:
    return frame((kind, value))


if __name__ == "__main__":
    main()
