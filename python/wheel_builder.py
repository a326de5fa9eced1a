"""Builds the wheel, with the program in it, for pip (PEP 517).

It needs Go and nothing else, so that it works offline in a fresh environment, which has no tool to make wheels.
GOOS and GOARCH choose another platform, and BCHCALC_VERSION the version.
"""

import base64
import hashlib
import os
import pathlib
import re
import shutil
import stat
import subprocess
import sysconfig
import tempfile
import zipfile
from typing import Mapping, Optional

HERE = pathlib.Path(__file__).resolve().parent

METADATA = """Metadata-Version: 2.1
Name: bchcalc
Version: {version}
Summary: What splitting integrators, optimizers and Trotter steps really solve, exactly
Requires-Python: >=3.9
Requires-Dist: sympy
"""

# The program is linked statically, so it runs with any C library.
PLATFORMS = {
    "linux/amd64": "manylinux2014_x86_64.musllinux_1_1_x86_64",
    "linux/arm64": "manylinux2014_aarch64.musllinux_1_1_aarch64",
    "darwin/amd64": "macosx_12_0_x86_64",
    "darwin/arm64": "macosx_12_0_arm64",
    "windows/amd64": "win_amd64",
}


def go(*arguments: str, **settings: str) -> bytes:
    """Return the output of a Go command, with these settings added to its environment."""
    if not shutil.which("go"):
        raise SystemExit("building bchcalc needs Go on the path; a released wheel does not")
    environment = {**os.environ, "CGO_ENABLED": "0", **settings}
    return subprocess.check_output(["go", *arguments], cwd=HERE.parent, env=environment)


def build_program(version: str) -> dict[str, bytes]:
    with tempfile.TemporaryDirectory() as folder:
        flags = f"-s -w -X main.version={version}"
        go("build", "-trimpath", "-buildvcs=false", "-ldflags", flags, "-o", folder, "./cmd/bchcalc")
        return {"bchcalc/bin/" + path.name: path.read_bytes() for path in pathlib.Path(folder).iterdir()}


def gather_notices(target: str) -> bytes:
    """Return the licences of what the program links. The tool itself must be built for this machine."""
    system, processor = go("env", "GOHOSTOS", "GOHOSTARCH").decode().split()
    return go("run", "-buildvcs=false", "./tools/notices", "-target", target, "./cmd/bchcalc",
              GOOS=system, GOARCH=processor)


def record_line(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(content)}\n"


def build_wheel(
    wheel_directory: str,
    config_settings: Optional[Mapping[str, object]] = None,
    metadata_directory: Optional[str] = None,
) -> str:
    label = os.environ.get("BCHCALC_VERSION", "devel")
    release = re.fullmatch(r"v?(\d+(\.\d+)*)", label)
    version = release[1] if release else "0.dev0"
    target = "/".join(go("env", "GOOS", "GOARCH").decode().split())
    platform = PLATFORMS.get(target) or re.sub(r"[-.]", "_", sysconfig.get_platform())
    tags = "".join(f"Tag: py3-none-{tag}\n" for tag in platform.split("."))

    program, info = build_program(label), f"bchcalc-{version}.dist-info/"
    sources = sorted([*HERE.glob("bchcalc/*.py"), HERE / "bchcalc/py.typed"])
    files = {"bchcalc/" + path.name: path.read_bytes() for path in sources} | program
    files[info + "METADATA"] = METADATA.format(version=version).encode()
    files[info + "licenses/THIRD_PARTY_NOTICES.txt"] = gather_notices(target)
    files[info + "WHEEL"] = f"Wheel-Version: 1.0\nGenerator: bchcalc\nRoot-Is-Purelib: false\n{tags}".encode()
    files[info + "entry_points.txt"] = b"[console_scripts]\nbchcalc = bchcalc._program:main\n"
    files[info + "RECORD"] = ("".join(record_line(*file) for file in files.items()) + info + "RECORD,,\n").encode()

    wheel_name = f"bchcalc-{version}-py3-none-{platform}.whl"
    with zipfile.ZipFile(pathlib.Path(wheel_directory, wheel_name), "w") as wheel:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = (stat.S_IFREG | (0o755 if name in program else 0o644)) << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return wheel_name


def build_sdist(sdist_directory: str, config_settings: Optional[Mapping[str, object]] = None) -> str:
    raise SystemExit("the source of bchcalc is its repository; build a wheel from there")
