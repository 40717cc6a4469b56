"""Usage: portable_wheel.py ENVIRONMENT WORK OUTPUT

Builds a wheel with all that it needs but the C library, from the conda environment that build-portable made.
"""
from __future__ import annotations

import json
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from wheel_backend import INFO, PREFIX, compile_and_stage, pack, this_platform

C_LIBRARY = re.compile(r"ld-linux.*|lib(c|m|dl|rt|pthread|resolv|util)\.so\.\d+")
# A process can have only one of each, so these keep their names; crescendo_host/runtime.py loads the newer.
CXX_RUNTIME = {"libstdc++.so.6", "libgcc_s.so.1"}
QT_PLUGINS = ("platforms/libqxcb.so", "platforms/libqwayland-generic.so", "platforms/libqoffscreen.so",
              "imageformats/libqsvg.so", "iconengines/libqsvgicon.so", "platforminputcontexts/*.so",
              "wayland-shell-integration/libxdg-shell.so", "wayland-decoration-client/libbradient.so")
COMPILED_IN = {"cli11", "eigen", "fast_float", "libboost-headers", "nlohmann_json", "tomlplusplus", "libhwy"}
LICENSED_WITH = {"libfreetype6": "freetype"}
FONTS = ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf", "DejaVuSansMono.ttf")


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


class Bundle:
    """Copies into a staged wheel what its program and library take from the environment."""

    def __init__(self, environment: Path, stage: Path) -> None:
        self.environment = environment
        self.prefix = stage / PREFIX
        self.licences = stage / INFO / "licenses"
        self.library = (self.prefix / "lib/libcrescendo.so").resolve()
        self.binaries = [self.prefix / "bin/crescendo", self.library]
        self.originals: set[Path] = set()

    def patchelf(self, *arguments: str | Path) -> str:
        return output_of(self.environment / "bin/patchelf", *arguments)

    def needs_of(self, binaries: Iterable[Path]) -> set[str]:
        """The names of the libraries that they load, directly or not."""
        names: set[str] = set()
        waiting = list(binaries)
        while waiting:
            for name in self.patchelf("--print-needed", waiting.pop()).split():
                if name not in names and not C_LIBRARY.fullmatch(name):
                    names.add(name)
                    waiting.append(self.environment / "lib" / name)
        return names

    def add(self, original: Path, copy: Path) -> None:
        copy.parent.mkdir(parents=True, exist_ok=True)
        output_of("strip", "--strip-unneeded", "-o", copy, original)
        self.binaries.append(copy)
        self.originals.add(original.resolve())

    def add_qt_plugins(self) -> None:
        folder = self.environment / "lib/qt6/plugins"
        for pattern in QT_PLUGINS:
            plugins = sorted(folder.glob(pattern))
            assert plugins, f"Qt has no plugin {pattern}"
            for plugin in plugins:
                self.add(plugin, self.prefix / "plugins" / plugin.relative_to(folder))
        (self.prefix / "bin/qt.conf").write_text("[Paths]\nPrefix=..\nPlugins=plugins\n")

    def add_libraries(self) -> None:
        # libcrescendo is loaded into the user's Python, beside other versions of HDF5 or zlib.
        own_names = {name: name.replace(".so", "-crescendo.so", 1)
                     for name in self.needs_of([self.library]) - CXX_RUNTIME}
        for name in sorted(self.needs_of(self.binaries)):
            self.add(self.environment / "lib" / name, self.prefix / "lib" / own_names.get(name, name))
        renamings = [word for old, new in own_names.items() for word in ("--replace-needed", old, new)]
        for binary in self.binaries:
            self.patchelf(*renamings, binary)
            if binary.name in own_names.values():
                self.patchelf("--set-soname", binary.name, binary)
            # An RPATH, unlike a RUNPATH, goes before the user's LD_LIBRARY_PATH.
            up = "/.." * len(binary.parent.relative_to(self.prefix).parts)
            self.patchelf("--force-rpath", "--set-rpath", f"$ORIGIN{up}/lib", binary)

    def lend_runtime(self) -> None:
        """A C++ program that links to the library needs a runtime as new as the library's."""
        runtime = " ".join(f'"${{CMAKE_CURRENT_LIST_DIR}}/../../{name}"' for name in sorted(CXX_RUNTIME))
        with open(self.prefix / "lib/cmake/Crescendo/CrescendoConfig.cmake", "a") as config:
            print(f"target_link_libraries(Crescendo::core INTERFACE {runtime})", file=config)

    def add_fonts(self) -> None:
        folder = self.prefix / "share/crescendo/fonts"
        folder.mkdir(parents=True)
        shutil.copy(Path(__file__).with_name("fonts.conf"), folder)
        for name in FONTS:
            shutil.copy(Path("/usr/share/fonts/truetype/dejavu", name), folder)

    def add_licences(self) -> None:
        """One folder for each package, and a list of them."""
        lines = ["This wheel holds the following. Their sources are in the conda-forge or Debian package named.\n"]
        uncredited = set(self.originals)
        descriptions = sorted((self.environment / "conda-meta").glob("*.json"))
        packages = {package["name"]: package for package in (json.loads(file.read_text()) for file in descriptions)}
        for name, package in packages.items():
            used = self.originals & {self.environment / file for file in package["files"]}
            if used or name in COMPILED_IN:
                self.add_licence_of(packages[LICENSED_WITH.get(name, name)])
                lines.append(f"{name} {package['version']} (conda-forge): {package['license']}")
                uncredited -= used
        for notice in sorted((self.environment / "debian-licences").iterdir()):
            (self.licences / notice.name).mkdir()
            shutil.copy(notice, self.licences / notice.name / "copyright")
            lines.append(f"{notice.name} (Debian): see its copyright file")
        assert all(file.name.startswith("libQCustomPlot") for file in uncredited), f"no licence for {uncredited}"
        (self.licences / "BUNDLED.txt").write_text("\n".join(lines) + "\n")

    def add_licence_of(self, package: Mapping[str, Any]) -> None:
        """Most packages have it beside their description, and GCC's among their files."""
        folder = self.licences / package["name"]
        texts = Path(package["extracted_package_dir"], "info/licenses")
        if texts.exists():
            shutil.copytree(texts, folder)
            return
        installed = [file for file in package["files"] if file.startswith("share/licenses/")]
        assert installed, f"{package['name']} has no licence text"
        folder.mkdir()
        for file in installed:
            shutil.copy(self.environment / file, folder)

    def platform(self) -> str:
        """By the newest version of the C library that any file asks for."""
        versions = output_of("readelf", "--version-info", *self.binaries)
        minor = max(map(int, re.findall(r"Name: GLIBC_2\.(\d+)", versions)))
        return this_platform().replace("linux", f"manylinux_2_{minor}")


def main() -> None:
    environment, work, output = (Path(argument).resolve() for argument in sys.argv[1:])
    with tempfile.TemporaryDirectory() as folder:
        stage = Path(folder).resolve()
        compile_and_stage(work, stage)
        bundle = Bundle(environment, stage)
        bundle.add_qt_plugins()
        bundle.add_libraries()
        bundle.lend_runtime()
        bundle.add_fonts()
        bundle.add_licences()
        print(output / pack(stage, bundle.platform(), output))


if __name__ == "__main__":
    main()
