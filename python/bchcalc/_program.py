"""Finds the program and runs it."""

import builtins
import importlib.util
import os
import pathlib
import re
import shutil
import subprocess
import sys
import threading
from typing import IO, NamedTuple


class Error(ValueError):
    """The input is bad, or the job exceeds a limit."""


class Warning(builtins.UserWarning):
    """The input may not mean what was intended, or a check has failed."""


class Outcome(NamedTuple):
    status: int
    output: str
    messages: list[str]


def path() -> str:
    """Return the program of BCHCALC_PROGRAM or of the wheel. Beside a checkout's package it is the one on the path."""
    editable = importlib.util.find_spec("bchcalc_program")  # an editable install keeps the program out of the checkout
    folders = [pathlib.Path(__file__).parent / "bin", *(editable and editable.submodule_search_locations or ())]
    programs = (pathlib.Path(folder, "bchcalc.exe" if os.name == "nt" else "bchcalc") for folder in folders)
    packaged = next((str(program) for program in programs if program.exists()), None)
    found = os.environ.get("BCHCALC_PROGRAM") or packaged or shutil.which("bchcalc")
    if not found:
        raise Error("the program bchcalc is missing; install the wheel, or name it in BCHCALC_PROGRAM")
    return found


def execute(arguments: list[str]) -> Outcome:
    if any("\0" in argument for argument in arguments):
        raise Error("an argument holds the character NUL")
    with subprocess.Popen([path(), *arguments], stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout and process.stderr
        lines: list[str] = []
        listener = threading.Thread(target=listen, args=(process.stderr, lines), daemon=True)
        listener.start()
        try:
            output = process.stdout.read()
            process.wait()
        except BaseException:  # a notebook interrupts only Python itself
            stop(process)
            raise
        finally:
            listener.join()
    messages = re.split(r"^bchcalc: ", "".join(lines), flags=re.MULTILINE)
    return Outcome(process.returncode, output.decode(), [message.rstrip() for message in messages if message.strip()])


def listen(errors: IO[bytes], lines: list[str]) -> None:
    """Collect the lines of the messages. Those about the pace are of use only while the job runs, so show them at once."""
    for data in errors:
        line = data.decode(errors="replace")
        if line.startswith(("bchcalc: progress: ", "bchcalc: note: at this pace")):
            print(line, end="", file=sys.stderr, flush=True)
        else:
            lines.append(line)


def stop(process: "subprocess.Popen[bytes]") -> None:
    """Let the program remove its unfinished files, but do not wait long for that."""
    process.terminate()
    try:
        process.wait(0.5)
    except subprocess.TimeoutExpired:
        pass
    finally:
        process.kill()
        process.wait()


def main() -> None:
    """Be the command bchcalc."""
    if os.name == "nt":
        sys.exit(subprocess.call([path(), *sys.argv[1:]]))
    os.execv(path(), ["bchcalc", *sys.argv[1:]])
