"""Builds the self-contained program into a wheel, and puts its C# source into an sdist."""
from __future__ import annotations

import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# What the program's build needs of the repository, and where an sdist keeps it.
SOURCES = ("src", "Directory.Build.props", "Directory.Packages.props", "global.json", ".editorconfig", "README.md")
SOURCE_FOLDER = "program-source"


class ProgramHook(BuildHookInterface):  # type: ignore[misc]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self.scratch = tempfile.TemporaryDirectory()
        package = Path(self.root)
        repository = package / SOURCE_FOLDER if (package / SOURCE_FOLDER).is_dir() else package.parent
        if self.target_name == "sdist":
            copy_source(repository, Path(self.scratch.name))
            build_data["force_include"][self.scratch.name] = SOURCE_FOLDER
        elif version != "editable":
            publish(repository, Path(self.scratch.name))
            build_data["force_include"][self.scratch.name] = "jointphot/program"
            build_data["pure_python"] = False
            build_data["tag"] = f"py3-none-{platform_tag()}"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()


def platform_tag() -> str:
    return sysconfig.get_platform().replace("-", "_").replace(".", "_")


def copy_source(repository: Path, folder: Path) -> None:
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
