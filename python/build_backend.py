"""The hooks of PEP 517, by which pip has CMake build the package.

Debian 12 has no backend for CMake projects that pip can use without isolation and without more packages in each environment, so this
needs only the standard library. The environment's CMAKE_ARGS go to CMake.
"""
import base64
import hashlib
import io
import os
import re
import shlex
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import zipfile
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[1]
VERSION = re.findall(r"project\(entente VERSION (\S+)", (SOURCE / "CMakeLists.txt").read_text())[0]
RELEASE = f"entente-{VERSION}"
METADATA = (f"Metadata-Version: 2.1\nName: entente\nVersion: {VERSION}\nSummary: Distributed constraint solving and optimisation\n"
            "Requires-Python: >=3.10\n")


def build_package(folder: Path) -> Path:
    options = {"ENTENTE_PYTHON": "ON", "ENTENTE_MINIZINC": "ON", "ENTENTE_CLI": "OFF", "ENTENTE_EXAMPLES": "OFF", "ENTENTE_SOLVER_ACTOR": "OFF",
               "BUILD_SHARED_LIBS": "OFF", "CMAKE_BUILD_TYPE": "Release", "CMAKE_CXX_FLAGS_RELEASE": "-O2 -DNDEBUG",
               "Python3_EXECUTABLE": sys.executable}
    jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", str(len(os.sched_getaffinity(0))))
    for arguments in (["-S", str(SOURCE), "-B", "build", *(f"-D{name}={value}" for name, value in options.items()),
                       *shlex.split(os.environ.get("CMAKE_ARGS", ""))],
                      ["--build", "build", "--target", "entente_python", "--parallel", jobs],
                      ["--install", "build", "--component", "python", "--prefix", str(folder), "--strip"]):
        subprocess.run(["cmake", *arguments], cwd=folder, check=True)
    return folder / "lib/python3/dist-packages/entente"


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: str | None = None) -> str:
    python = f"cp{sys.version_info.major}{sys.version_info.minor}"
    tag = f"{python}-{python}{sys.abiflags}-{re.sub('[-.]', '_', sysconfig.get_platform())}"
    # Inside the sources, a compiler cache sees the same relative paths each time.
    with tempfile.TemporaryDirectory(prefix="build-", dir=SOURCE if os.access(SOURCE, os.W_OK) else None) as folder:
        files = {f"entente/{file.name}": file.read_bytes() for file in sorted(build_package(Path(folder)).iterdir())}
    files[f"{RELEASE}.dist-info/METADATA"] = METADATA.encode()
    files[f"{RELEASE}.dist-info/WHEEL"] = f"Wheel-Version: 1.0\nGenerator: entente\nRoot-Is-Purelib: false\nTag: {tag}\n".encode()
    record = "".join(f"{name},sha256={base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip('=')},{len(content)}\n"
                     for name, content in files.items())
    files[f"{RELEASE}.dist-info/RECORD"] = f"{record}{RELEASE}.dist-info/RECORD,,\n".encode()
    wheel = Path(wheel_directory) / f"{RELEASE}-{tag}.whl"
    with zipfile.ZipFile(wheel, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return wheel.name


def prepare_metadata_for_build_wheel(metadata_directory: str, config_settings: object = None) -> str:
    folder = Path(metadata_directory) / f"{RELEASE}.dist-info"
    folder.mkdir()
    (folder / "METADATA").write_text(METADATA)
    return folder.name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    packed = Path(sdist_directory) / f"{RELEASE}.tar.gz"
    with tarfile.open(packed, "w:gz") as archive:
        for part in ("CMakeLists.txt", "pyproject.toml", "README.md", "actors", "cmake", "docs", "model", "partition", "python", "search"):
            archive.add(SOURCE / part, f"{RELEASE}/{part}", filter=lambda entry: None if "__pycache__" in entry.name else entry)
        description = tarfile.TarInfo(f"{RELEASE}/PKG-INFO")
        description.size = len(METADATA)
        archive.addfile(description, io.BytesIO(METADATA.encode()))
    return packed.name
