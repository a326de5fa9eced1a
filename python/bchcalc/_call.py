"""Runs a command, and turns its output into a result."""

import json
import os
import pathlib
import tempfile
import warnings
from typing import Any, Optional

from ._line import CommandLine, Value
from ._program import Error, Outcome, Warning, execute
from ._results import Orbit, Result

REPORT = "report.txt"


def call(command: str, keywords: dict[str, Value], repeated: str) -> Any:
    given = {name: value for name, value in keywords.items() if value is not None and value is not False}
    with tempfile.TemporaryDirectory(prefix="bchcalc") as folder:
        line = CommandLine(command, folder)
        line.name_coordinates(given)
        line.step = line.text(given["step_name"]) if "step_name" in given else None
        line.starts_by_arguments = "x0" in given and not {"p0", "state"} & given.keys()
        line.text(given.pop("symbols", ()))
        arguments = [line.short(line.text(argument)) for argument in given.pop("arguments", ())]
        if given.get("plot") is True:
            given["plot"] = os.path.join(folder, "plot.png")
        if command not in ("run", "study"):
            given.setdefault("format", "json")
        if command == "modified" and given["format"] == "json":
            given["components"] = True
        if given.get("format") == "json":
            line.add("report", str(line.folder / REPORT))
        for name, value in given.items():
            line.flag(name, value, name in repeated.split())
        outcome = execute([command, *line.words, *arguments])
        if command == "bracket" and "dim" not in given and given["format"] == "json" and any(mark in outcome.output for mark in "|·∇'"):
            in_components = execute([command, "--dim=1", *line.words, *arguments])
            outcome = in_components if in_components.status == 0 else outcome
        plot = pathlib.Path(given.get("plot", folder))
        return finish(line, outcome, given, plot.read_bytes() if plot.is_file() else None)


def finish(line: CommandLine, outcome: Outcome, given: dict[str, Value], plot: Optional[bytes]) -> Any:
    messages = [line.names.restore(message) for message in outcome.messages]
    notes = [message.removeprefix("note: ") for message in messages if message.startswith("note: ")]
    others = [message for message in messages if not message.startswith(("note: ", "warning: "))]
    has_report = outcome.status == 0 or outcome.status == 1 and outcome.output
    # A failed check has a report, and its error becomes a warning.
    for message in messages:
        if message.startswith("warning: ") or has_report and message in others:
            warnings.warn(message.removeprefix("warning: "), Warning, stacklevel=4)
    if not has_report:
        raise Error("\n".join(others) or f"the program ended with the status {outcome.status}")
    result: Any
    if not outcome.output:
        return None
    if given.get("format") == "json":
        report = line.names.restore((line.folder / REPORT).read_text(encoding="utf-8").rstrip())
        result = Result(json.loads(outcome.output), line.names, line.operators, outcome.status == 0, report)
    elif line.command == "run" and given.get("format", "csv") == "csv":
        result = Orbit(outcome.output, line.names)
    else:
        return line.names.restore(outcome.output) if given.get("format", "text") == "text" else outcome.output
    result.notes, result.plot = notes, plot
    return result
