"""`job.py LIBRARY SECONDS BYTES` converts stdin, and prints the SBML and a problem as a line of JSON."""

import json
import sys
from typing import Any


def main() -> None:
    _limit_resources(int(sys.argv[2]), int(sys.argv[3]))
    job = _from_antimony if sys.argv[1] == "antimony" else _flatten
    try:
        answer = job(sys.stdin.buffer.read().decode())
    except UnicodeDecodeError as error:
        # A message may quote half a character.
        answer = "", error.object.decode(errors="replace")
    print(f"\n{json.dumps(answer)}")


def _limit_resources(seconds: int, memory: int) -> None:
    """The limit on processor time also ends this process if its parent is killed."""
    if sys.platform != "win32":
        import resource

        wanted = {resource.RLIMIT_CPU: seconds, resource.RLIMIT_CORE: 0}
        if sys.platform == "linux":
            wanted[resource.RLIMIT_AS] = memory
        for kind, limit in wanted.items():
            ceiling = resource.getrlimit(kind)[1]
            resource.setrlimit(kind, (limit if ceiling < 0 else min(limit, ceiling), ceiling))


def _from_antimony(text: str) -> tuple[str, str]:
    import antimony

    antimony.setRemoveFunctionDefinitions(False)
    sbml = antimony.loadAntimonyString(text) >= 0 and antimony.getSBMLString(antimony.getMainModuleName())
    return (sbml, "") if sbml else ("", antimony.getLastError() or "this is not Antimony")


def _flatten(text: str) -> tuple[str, str]:
    import libsbml

    document = libsbml.readSBMLFromString(text)
    options = libsbml.ConversionProperties()
    options.addOption("flatten comp", True)
    options.addOption("performValidation", False)
    failed = _first_error(document) or document.convert(options) != libsbml.LIBSBML_OPERATION_SUCCESS
    return "" if failed else libsbml.writeSBMLToString(document), _first_error(document)


def _first_error(document: Any) -> str:
    problems = (document.getError(index) for index in range(document.getNumErrors()))
    errors = [problem.getMessage() for problem in problems if problem.isError() or problem.isFatal()]
    # libSBML quotes the specification first, and ends with what is wrong here.
    details = [message.strip().splitlines()[-1].strip() for message in errors]
    return next((detail for detail in details if not detail.startswith("The subsequent errors")), "")


if __name__ == "__main__":
    main()
