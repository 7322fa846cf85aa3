"""Builds the self-contained program into a wheel, and puts its C# source into an sdist."""
from __future__ import annotations

import re
import shutil
import subprocess
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py
from setuptools.command.sdist import sdist

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:
    # Before setuptools 70.1.
    from wheel.bdist_wheel import bdist_wheel

# What the program's build needs of the repository, and where an sdist keeps it.
SOURCES = ("src", "Directory.Build.props", "Directory.Packages.props", "global.json", ".editorconfig", "README.md")
SOURCE_FOLDER = "program-source"

PACKAGE = Path(__file__).resolve().parent
REPOSITORY = PACKAGE / SOURCE_FOLDER if (PACKAGE / SOURCE_FOLDER).is_dir() else PACKAGE.parent


class PlatformDistribution(Distribution):
    def has_ext_modules(self) -> bool:
        return True


class PlatformWheel(bdist_wheel):
    """The program is for one system and architecture, and any Python can run it. On Linux the tag names the oldest glibc that it starts on."""

    def get_tag(self) -> tuple[str, str, str]:
        platform = super().get_tag()[2]
        glibc = glibc_needed(Path(self.get_finalized_command("build_py").build_lib, "jointphot", "program"))
        if glibc is not None and platform.startswith("linux_"):
            platform = platform.replace("linux", f"manylinux_2_{glibc}", 1)
        return "py3", "none", platform


class BuildWithProgram(build_py):
    def run(self) -> None:
        super().run()
        if not self.editable_mode:
            program = Path(self.build_lib, "jointphot", "program").resolve()
            shutil.rmtree(program, ignore_errors=True)
            publish(REPOSITORY, program)


class SdistWithSource(sdist):
    def make_release_tree(self, base_dir: str, files: list[str]) -> None:
        super().make_release_tree(base_dir, files)
        copy_source(REPOSITORY, Path(base_dir, SOURCE_FOLDER))


def glibc_needed(program: Path) -> int | None:
    """The highest minor version of glibc that the runtime's libraries name; None if they are not for glibc."""
    return max((int(minor) for file in program.glob("*.so") for minor in re.findall(rb"GLIBC_2\.(\d+)", file.read_bytes())), default=None)


def copy_source(repository: Path, folder: Path) -> None:
    folder.mkdir()
    for name in SOURCES:
        if (repository / name).is_dir():
            shutil.copytree(repository / name, folder / name, ignore=shutil.ignore_patterns("bin", "obj"))
        else:
            shutil.copy(repository / name, folder)


def publish(repository: Path, folder: Path) -> None:
    dotnet = shutil.which("dotnet")
    if dotnet is None:
        raise SystemExit("Building jointphot needs the .NET 10 SDK, and dotnet is not on the path. Install the SDK, or install jointphot from a wheel.")
    if not (repository / "src/Pipeline.Host").is_dir():
        raise SystemExit(f"The program's source is not in {repository}. Build from a whole clone, or from an sdist.")

    command = [dotnet, "publish", "src/Pipeline.Host", "--self-contained", "--output", str(folder), "--nologo", "-nodeReuse:false", "-p:RunAnalyzers=false"]
    done = subprocess.run(command, cwd=repository, capture_output=True, text=True, errors="replace")
    if done.returncode != 0 and "crossgen2" in done.stdout.lower():
        print("The precompiler cannot be had, so jointphot is not precompiled. It works, but starts more slowly.")
        done = subprocess.run([*command, "-p:Precompile=false"], cwd=repository, capture_output=True, text=True, errors="replace")
    if done.returncode != 0:
        raise SystemExit(f"{done.stdout}{done.stderr}\nThe program could not be built. It needs the .NET 10 SDK and NuGet's packages.")


setup(distclass=PlatformDistribution, cmdclass={"build_py": BuildWithProgram, "bdist_wheel": PlatformWheel, "sdist": SdistWithSource})
