"""The build backend that pip calls (PEP 517). It needs only the standard library, so that a build downloads nothing.

Its wheel uses the libraries of the machine that built it. portable_wheel.py makes one that brings them along.
"""
from __future__ import annotations

import base64
import hashlib
import os
import re
import shlex
import shutil
import subprocess
import sysconfig
import tarfile
import tempfile
import zipfile
from collections.abc import Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PREFIX = "crescendo/native"
"""Where in the wheel CMake installs."""

VERSION, SUMMARY = re.findall(r'project\(Crescendo VERSION (\S+) DESCRIPTION "(.*)"',
                              (ROOT / "CMakeLists.txt").read_text(encoding="utf-8"))[0]
INFO = f"crescendo-{VERSION}.dist-info"
METADATA = f"""Metadata-Version: 2.1
Name: crescendo
Version: {VERSION}
Summary: {SUMMARY}
License: GPL-3.0-or-later
Requires-Python: >=3.9
Requires-Dist: numpy>=1.19
Requires-Dist: cloudpickle>=2.0
"""


def what_is_missing() -> str:
    listed = subprocess.run([ROOT / "scripts/install-packages", "--list", "build"], capture_output=True, text=True)
    return f"Crescendo cannot be built here yet. {listed.stdout.strip() or 'The messages of CMake above say why.'}"


def configure(build: Path, options: Sequence[str]) -> None:
    command = ["cmake", "-S", str(ROOT), "-B", str(build), "-G", "Ninja", "-DCMAKE_INSTALL_LIBDIR=lib",
               "-DCMAKE_INSTALL_RPATH_USE_LINK_PATH=ON", *options, *shlex.split(os.environ.get("CMAKE_ARGS", ""))]
    if shutil.which("cmake") is None or subprocess.run(command).returncode != 0:
        raise SystemExit(what_is_missing())


def compile_and_stage(build: Path, stage: Path, options: Sequence[str] = ()) -> None:
    """Lays out the wheel's contents in `stage`."""
    configure(build, options)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", str(min(cores, 8)))  # Each compiler takes up to 1.5 GB.
    subprocess.run(["cmake", "--build", build, "--parallel", jobs, "--target", "crescendo"], check=True)
    subprocess.run(["cmake", "--install", build, "--strip", "--prefix", stage / PREFIX], check=True)
    shutil.copytree(stage / PREFIX / "lib/python3/dist-packages", stage, dirs_exist_ok=True)
    shutil.rmtree(stage / PREFIX / "lib/python3")
    shutil.copy(Path(__file__).with_name("_crescendo_command.py"), stage)
    (stage / INFO / "licenses").mkdir(parents=True)
    shutil.copy(ROOT / "LICENSE", stage / INFO / "licenses")


def pack(stage: Path, platform: str, folder: Path) -> str:
    """Gives the wheel's name. A wheel cannot hold symbolic links, so those are left out."""
    tag = f"py3-none-{platform}"
    (stage / INFO / "METADATA").write_text(METADATA)
    (stage / INFO / "WHEEL").write_text(
        f"Wheel-Version: 1.0\nGenerator: crescendo\nRoot-Is-Purelib: false\nTag: {tag}\n")
    (stage / INFO / "entry_points.txt").write_text("[console_scripts]\ncrescendo = _crescendo_command:main\n")
    name = f"crescendo-{VERSION}-{tag}.whl"
    record = []
    with zipfile.ZipFile(folder / name, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as wheel:
        for file in sorted(path for path in stage.rglob("*") if path.is_file() and not path.is_symlink()):
            digest = base64.urlsafe_b64encode(hashlib.sha256(file.read_bytes()).digest()).rstrip(b"=").decode()
            record.append(f"{file.relative_to(stage)},sha256={digest},{file.stat().st_size}\n")
            wheel.write(file, file.relative_to(stage))
        wheel.writestr(f"{INFO}/RECORD", "".join(record) + f"{INFO}/RECORD,,\n")
    return name


def this_platform() -> str:
    return re.sub("[-.]", "_", sysconfig.get_platform())


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    with tempfile.TemporaryDirectory() as stage:
        compile_and_stage(ROOT / "build-python", Path(stage))
        return pack(Path(stage), this_platform(), Path(wheel_directory))


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    name = f"crescendo-{VERSION}"
    sources = [path for path in ROOT.iterdir() if not path.name.startswith((".", "build", "dist", "PKG-INFO"))]
    with tarfile.open(Path(sdist_directory, f"{name}.tar.gz"), "w:gz") as archive:
        for source in sorted(sources):
            archive.add(source, f"{name}/{source.name}",
                        filter=lambda file: None if "__pycache__" in file.name else file)
        with tempfile.NamedTemporaryFile("w") as metadata:
            print(METADATA, file=metadata, flush=True)
            archive.add(metadata.name, f"{name}/PKG-INFO")
    return f"{name}.tar.gz"
