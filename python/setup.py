"""Builds the program into the wheel. GOOS and GOARCH choose another platform, and BCHCALC_VERSION the version."""

import os
import pathlib
import re
import shutil
import subprocess

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:  # before setuptools 70
    from wheel.bdist_wheel import bdist_wheel

ROOT = pathlib.Path(__file__).resolve().parent.parent
VERSION = os.environ.get("BCHCALC_VERSION", "devel")

# The program is linked statically, so it runs with any C library.
TAGS = {
    "linux/amd64": "manylinux2014_x86_64.musllinux_1_1_x86_64",
    "linux/arm64": "manylinux2014_aarch64.musllinux_1_1_aarch64",
    "darwin/amd64": "macosx_12_0_x86_64",
    "darwin/arm64": "macosx_12_0_arm64",
    "windows/amd64": "win_amd64",
}


def go(*arguments: str) -> str:
    if not shutil.which("go"):
        raise SystemExit("building bchcalc needs Go on the path; a released wheel does not")
    return subprocess.check_output(["go", *arguments], cwd=ROOT, env={**os.environ, "CGO_ENABLED": "0"}, text=True)


class BuildProgram(build_py):
    def run(self) -> None:
        package = pathlib.Path(self.build_lib, "bchcalc").resolve()
        shutil.rmtree(package, ignore_errors=True)  # it may hold the program of another platform
        super().run()
        (package / "bin").mkdir()
        go("build", "-trimpath", "-buildvcs=false", "-ldflags", f"-s -w -X main.version={VERSION}", "-o", str(package / "bin"), "./cmd/bchcalc")


class PlatformWheel(bdist_wheel):
    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", TAGS.get("/".join(go("env", "GOOS", "GOARCH").split())) or super().get_tag()[2]


class WithProgram(Distribution):
    def has_ext_modules(self) -> bool:
        return True


release = re.fullmatch(r"v?(\d+(\.\d+)*)", VERSION)
setup(
    version=release[1] if release else "0.dev0",
    distclass=WithProgram,
    cmdclass={"build_py": BuildProgram, "bdist_wheel": PlatformWheel},
)
