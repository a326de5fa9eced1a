"""Loads an optimizer that bchcalc exports."""

import pathlib
import shutil
import subprocess
from typing import Any


def contact(*arguments: str) -> Any:
    """Return the class of `bchcalc optimize ARGUMENTS --format torch`, from this checkout if bchcalc is not installed."""
    command = ["bchcalc"] if shutil.which("bchcalc") else ["go", "run", "./cmd/bchcalc"]
    root = pathlib.Path(__file__).resolve().parents[2]
    source = subprocess.check_output([*command, "optimize", *arguments, "--format", "torch"], cwd=root)
    module: dict[str, Any] = {}
    exec(source, module)
    return module["Contact"]
