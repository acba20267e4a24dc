"""Installs the wheel, and the git checkout, each into an empty environment, and uses each from elsewhere."""

import json
import os
import subprocess
import sys
import tempfile
import venv
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def run(*command: str | Path, cwd: Path) -> str:
    return subprocess.run(command, cwd=cwd, check=True, stdout=subprocess.PIPE, text=True).stdout


def require(condition: object, what: str) -> None:
    if not condition:
        raise SystemExit(f"The package fails: {what}")


def try_out(requirement: str, folder: Path) -> None:
    venv.create(folder / "venv", with_pip=True)
    programs = folder / "venv" / ("Scripts" if os.name == "nt" else "bin")
    run(programs / "python", "-m", "pip", "install", "--quiet", requirement, cwd=folder)
    command = programs / "cvp-xl"
    require(
        run(programs / "python", "-m", "cvp_xl", "--version", cwd=folder).startswith("cvp-xl "), "--version"
    )
    run(command, "new", "starter.xlsx", cwd=folder)
    run(command, "solve", "starter.xlsx", cwd=folder)
    run(command, "new", "paper.xlsx", "--example", cwd=folder)
    require(
        json.loads(run(command, "solve", "paper.xlsx", "--json", cwd=folder))["profit"] == 10_580, "solve"
    )
    run(command, "doctor", cwd=folder)
    run(command, "addin", "install", "--addin-dir", "addins", cwd=folder)
    with zipfile.ZipFile(folder / "addins" / "cvp_xl.xlam") as addin:
        require("xl/vbaProject.bin" in addin.namelist(), "the add-in holds no VBA")
    print(f"ok: {requirement}")


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        run(sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", ROOT, cwd=folder)
        wheel = next(folder.glob("*.whl"))
        with zipfile.ZipFile(wheel) as archive:
            for name in ("cvp_xl/py.typed", "licenses/LICENSE", "NOTICE.txt"):
                require(
                    any(member.endswith(name) for member in archive.namelist()), f"no {name} in the wheel"
                )
        try_out(str(wheel), folder / "from wheel")
        try_out(f"git+{ROOT.as_uri()}", folder / "from git")


if __name__ == "__main__":
    main()
