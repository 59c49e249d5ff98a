"""A script: converts the Antimony text on stdin to SBML, and prints JSON with `sbml` or `error`.

libAntimony keeps global state, and can crash or grow without bound on bad input, so it gets a process of
its own. The argument is the most seconds of processor time that it may take.
"""

import json
import sys

_MEMORY_BYTES = 1_800_000_000


def main() -> None:
    _limit_resources(int(sys.argv[1]))
    import antimony

    antimony.setRemoveFunctionDefinitions(False)
    try:
        if antimony.loadAntimonyString(sys.stdin.buffer.read().decode()) < 0:
            answer = {"error": antimony.getLastError()}
        elif sbml := antimony.getSBMLString(antimony.getMainModuleName()):
            answer = {"sbml": sbml}
        else:
            answer = {"error": antimony.getLastError()}
    except UnicodeDecodeError as error:
        answer = {"error": error.object.decode(errors="replace")}
    print(f"\n{json.dumps(answer)}")


def _limit_resources(seconds: int) -> None:
    if sys.platform == "linux":
        import resource

        for kind, limit in (
            (resource.RLIMIT_AS, _MEMORY_BYTES),
            (resource.RLIMIT_CPU, seconds),
            (resource.RLIMIT_CORE, 0),
        ):
            ceiling = resource.getrlimit(kind)[1]
            resource.setrlimit(kind, (limit if ceiling < 0 else min(limit, ceiling), ceiling))


if __name__ == "__main__":
    main()
