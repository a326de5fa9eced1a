"""Builds the wheel with the program in it, the editable install and the source distribution (PEP 517, 621 and 660).

It needs Go and nothing else, so that it works offline in a fresh environment, which has no tool to make wheels.
GOOS and GOARCH choose another platform, and BCHCALC_VERSION the version.
"""

import ast
import base64
import hashlib
import io
import os
import pathlib
import re
import shutil
import stat
import subprocess
import sysconfig
import tarfile
import tempfile
import zipfile
from typing import Mapping, Optional

Settings = Optional[Mapping[str, object]]
Files = dict[str, bytes]

HERE = pathlib.Path(__file__).resolve().parent
# A source distribution holds the Go module in a folder of its own.
IS_DISTRIBUTION = (HERE / "PKG-INFO").exists()
MODULE = HERE / "go" if IS_DISTRIBUTION else HERE.parent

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
    return subprocess.check_output(["go", *arguments], cwd=MODULE, env=environment)


def declared(table: str) -> dict[str, list[str]]:
    """Return the strings of each key in a table of pyproject.toml. Python reads TOML only from 3.11."""
    text = (HERE / "pyproject.toml").read_text(encoding="utf-8").partition(f"\n[{table}]\n")[2].partition("\n[")[0]
    values = {key: ast.literal_eval(value) for key, value in re.findall(r"^([\w-]+) = (.*)$", text, re.MULTILINE)}
    return {key: value if isinstance(value, list) else [value] for key, value in values.items()}


def versions() -> tuple[str, str]:
    """Return the label that the program reports, and the version of the package."""
    label = (HERE / "VERSION").read_text() if IS_DISTRIBUTION else os.environ.get("BCHCALC_VERSION", "devel")
    release = re.fullmatch(r"v?(\d+(\.\d+)*)", label)
    return label, release[1] if release else "0.dev0"


def metadata(version: str) -> bytes:
    fields = {"Name": "name", "Summary": "description", "Requires-Python": "requires-python", "Requires-Dist": "dependencies"}
    lines = [f"{field}: {value}\n" for field, key in fields.items() for value in declared("project")[key]]
    return "".join(["Metadata-Version: 2.2\n", f"Version: {version}\n", *lines]).encode()


def package_files() -> Files:
    sources = sorted([*HERE.glob("bchcalc/*.py"), HERE / "bchcalc/py.typed"])
    return {"bchcalc/" + path.name: path.read_bytes() for path in sources}


def build_program(version: str, destination: str) -> Files:
    with tempfile.TemporaryDirectory() as folder:
        flags = f"-s -w -X main.version={version}"
        go("build", "-trimpath", "-buildvcs=false", "-ldflags", flags, "-o", folder, "./cmd/bchcalc")
        return {destination + path.name: path.read_bytes() for path in pathlib.Path(folder).iterdir()}


def gather_notices(target: str) -> bytes:
    """Return the licences of what the program links. The tool itself must be built for this machine."""
    system, processor = go("env", "GOHOSTOS", "GOHOSTARCH").decode().split()
    return go("run", "-buildvcs=false", "./tools/notices", "-target", target, "./cmd/bchcalc",
              GOOS=system, GOARCH=processor)


def record_line(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(content)}\n"


def write_wheel(wheel_directory: str, sources: Files, program_folder: str) -> str:
    label, version = versions()
    target = "/".join(go("env", "GOOS", "GOARCH").decode().split())
    platform = PLATFORMS.get(target) or re.sub(r"[-.]", "_", sysconfig.get_platform())
    tags = "".join(f"Tag: py3-none-{tag}\n" for tag in platform.split("."))

    program, info = build_program(label, program_folder), f"bchcalc-{version}.dist-info/"
    scripts = "".join(f"{name} = {entry}\n" for name, [entry] in declared("project.scripts").items())
    files = sources | program
    files[info + "METADATA"] = metadata(version)
    files[info + "licenses/THIRD_PARTY_NOTICES.txt"] = gather_notices(target)
    files[info + "WHEEL"] = f"Wheel-Version: 1.0\nGenerator: bchcalc\nRoot-Is-Purelib: false\n{tags}".encode()
    files[info + "entry_points.txt"] = f"[console_scripts]\n{scripts}".encode()
    files[info + "RECORD"] = ("".join(record_line(*file) for file in files.items()) + info + "RECORD,,\n").encode()

    wheel_name = f"bchcalc-{version}-py3-none-{platform}.whl"
    with zipfile.ZipFile(pathlib.Path(wheel_directory, wheel_name), "w") as wheel:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = (stat.S_IFREG | (0o755 if name in program else 0o644)) << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return wheel_name


def build_wheel(wheel_directory: str, config_settings: Settings = None, metadata_directory: Optional[str] = None) -> str:
    return write_wheel(wheel_directory, package_files(), "bchcalc/bin/")


def build_editable(wheel_directory: str, config_settings: Settings = None, metadata_directory: Optional[str] = None) -> str:
    """The Python files stay in the checkout. A change to the Go code needs another install."""
    return write_wheel(wheel_directory, {"bchcalc.pth": os.fsencode(HERE) + b"\n"}, "bchcalc_program/")


def go_files() -> Files:
    """Return what the program and its notices are built from, on any platform."""
    kinds = ("GoFiles", "IgnoredGoFiles", "SFiles", "HFiles", "IgnoredOtherFiles", "EmbedFiles")
    each = "".join("{{range .%s}}{{$.Dir}}/{{.}}\n{{end}}" % kind for kind in kinds)
    template = "{{if and .Module .Module.Main}}" + each + "{{end}}"
    listed = go("list", "-buildvcs=false", "-deps", "-f", template, "./cmd/bchcalc", "./tools/notices").decode().splitlines()
    paths = [MODULE / "go.mod", MODULE / "go.sum", *(pathlib.Path(line).resolve() for line in listed if line)]
    needed = [path for path in paths if not path.name.endswith("_test.go")]
    return {"go/" + path.relative_to(MODULE).as_posix(): path.read_bytes() for path in needed}


def build_sdist(sdist_directory: str, config_settings: Settings = None) -> str:
    label, version = versions()
    files = {name: (HERE / name).read_bytes() for name in ("pyproject.toml", "wheel_builder.py")}
    files |= {"PKG-INFO": metadata(version), "VERSION": label.encode()} | package_files() | go_files()
    folder = f"bchcalc-{version}"
    with tarfile.open(pathlib.Path(sdist_directory, folder + ".tar.gz"), "w:gz", format=tarfile.PAX_FORMAT) as archive:
        for name, content in sorted(files.items()):
            entry = tarfile.TarInfo(f"{folder}/{name}")
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return folder + ".tar.gz"
