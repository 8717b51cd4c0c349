"""Builds the portable folder for Windows, and its zip. It runs on any system.

python portable/build.py python-3.13.2-embed-amd64.zip
"""

from __future__ import annotations

import argparse
import io
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from importlib import resources
from pathlib import Path

HERE = Path(__file__).resolve().parent
EXTRAS = "countries,gis"
_MAIN = "from vaxloc.cli.launcher import main\n\nmain()\n"
_X64 = b"\x64\x86"
# Nothing uses these. Without them there is much less to unzip, and the paths are shorter.
_UNUSED_FOLDERS = "*/**/tests **/__pycache__ **/[Dd]emos bin Scripts include pythonwin isapi"
_UNUSED_FILES = "*.pyi *.pxd *.pyx *.h *.hpp *.c *.cpp *.lib *.a *.chm *.pth direct_url.json cities*000.json"
_RUNTIME_TERMS = (
    "The folder holds Microsoft's C++ runtime, from the package msvc-runtime. Microsoft lets you pass that on only "
    "under a licence of Visual Studio. Read the terms in program/lib/msvc_runtime-*.dist-info before you share it."
)
# CVXPY works without the large solver SCS, OSQP needs joblib only beside PyTorch, and PyVRP needs Matplotlib only to
# plot. A marker that never holds makes uv leave them out.
_OVERRIDES = "".join(f'{name}; sys_platform == "never"\n' for name in ("scs", "joblib", "matplotlib"))


def build(embeddable: Path, folder: Path, wheels: Path | None = None) -> None:
    if folder.exists():
        raise SystemExit(f"{folder} exists already. Delete it, or name another with --output.")
    version = python_version(embeddable)
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
        program = Path(scratch, "vaxloc", "program")
        shutil.unpack_archive(embeddable, program, "zip")
        _install(program / "lib", version, wheels)
        _arrange(program, version)
        program.with_name("vaxloc.exe").write_bytes(launcher())
        text = (HERE / "Read me.txt").read_text(encoding="utf-8")
        program.with_name("Read me.txt").write_text(text, encoding="utf-8-sig", newline="\r\n")
        program.parent.rename(folder)


def python_version(embeddable: Path) -> str:
    """Such as 3.13."""
    try:
        with zipfile.ZipFile(embeddable) as archive:
            (found,) = filter(None, (re.fullmatch(r"python3(\d+)\._pth", name) for name in archive.namelist()))
            program = archive.read("python.exe")
    except (OSError, KeyError, ValueError, zipfile.BadZipFile):
        raise SystemExit(f'{embeddable} is not python.org\'s "Windows embeddable package (64-bit)".') from None
    header = int.from_bytes(program[0x3C:0x40], "little")
    if program[header + 4 : header + 6] != _X64:
        raise SystemExit(f"{embeddable} is for another processor. Take the one whose name ends in amd64.zip.")
    return f"3.{found[1]}"


def launcher() -> bytes:
    """The small program that pip makes for every command, here with a path from its own folder."""
    script = io.BytesIO()
    with zipfile.ZipFile(script, "w") as archive:
        archive.writestr(zipfile.ZipInfo("__main__.py"), _MAIN)
    stub = resources.files("distlib").joinpath("t64.exe").read_bytes()
    return stub + b"#!<launcher_dir>\\program\\python.exe\r\n" + script.getvalue()


def _install(target: Path, version: str, wheels: Path | None) -> None:
    """With uv, since pip would choose the dependencies for the system that it runs on."""
    uv = [sys.executable, "-m", "uv", "--quiet"]
    windows = ["--python-platform", "x86_64-pc-windows-msvc", "--python-version", version, "--only-binary", ":all:"]
    offline = ["--no-index", "--find-links", str(wheels)] if wheels else []
    with tempfile.TemporaryDirectory() as built:
        try:
            subprocess.run(
                [*uv, "build", "--wheel", "--python", sys.executable, *offline, "-o", built, HERE.parent], check=True
            )
            (wheel,) = Path(built).glob("*.whl")
            # Copies, so that nothing done to the folder reaches uv's cache.
            into = ["--python", sys.executable, "--link-mode", "copy", "--target", str(target)]
            (overrides := Path(built, "overrides.txt")).write_text(_OVERRIDES, encoding="ascii")
            wanted = ["--override", str(overrides), f"{wheel}[{EXTRAS}]"]
            subprocess.run([*uv, "pip", "install", *windows, *offline, *into, *wanted], check=True)
        except subprocess.CalledProcessError:
            raise SystemExit(f"vaxloc could not be installed for Python {version} on Windows: see above.") from None


def _arrange(program: Path, version: str) -> None:
    lib, name = program / "lib", f"python{version.replace('.', '')}"
    # Beside python.exe, Windows finds the C++ runtime and pywin32's libraries before any other copy.
    for library in (
        *lib.glob("Scripts/*.dll"),
        *lib.glob("bin/*.dll"),
        *lib.glob("*.dll"),
        *lib.glob("pywin32_system32/*.dll"),
    ):
        shutil.copy(library, program)
    for library in lib.glob("*.dll"):
        library.unlink()
    if not (program / "msvcp140.dll").is_file():
        raise SystemExit("The package msvc-runtime did not bring msvcp140.dll.")
    shutil.rmtree(lib / "xlwings" / "pro")  # it is not open source, and xlwings works without it
    for folder in [folder for pattern in _UNUSED_FOLDERS.split() for folder in lib.glob(pattern)]:
        shutil.rmtree(folder, ignore_errors=True)
    for file in [file for pattern in _UNUSED_FILES.split() for file in lib.rglob(pattern)]:
        file.unlink()
    # Without "import site", no other Python on the computer and none of its packages plays a part.
    paths = [f"{name}.zip", ".", "lib", r"lib\win32", r"lib\win32\lib"]
    (program / f"{name}._pth").write_text("\n".join(paths) + "\n", encoding="ascii", newline="\r\n")


def main() -> None:
    parser = argparse.ArgumentParser(description="Build the portable folder for Windows, and its zip.")
    parser.add_argument("embeddable", type=Path, help="python.org's Windows embeddable package (64-bit), as a zip")
    parser.add_argument("-o", "--output", type=Path, default=Path("dist", "vaxloc"), help="default: %(default)s")
    parser.add_argument("--wheels", type=Path, help="a folder with all the wheels, to build without the internet")
    given = parser.parse_args()
    folder = given.output.resolve()
    build(given.embeddable, folder, given.wheels)
    # No folder inside: Explorer's "Extract All" makes one of the zip's name.
    archive = Path(shutil.make_archive(str(folder), "zip", folder))
    sizes = {str(file.relative_to(folder)): file.stat().st_size for file in folder.rglob("*") if file.is_file()}
    print(
        f"Wrote {archive}: {archive.stat().st_size / 1e6:.0f} MB, and {sum(sizes.values()) / 1e6:.0f} MB in "
        f"{len(sizes):,} files when unzipped. The longest path inside has {max(map(len, sizes))} letters."
    )
    print(_RUNTIME_TERMS)


if __name__ == "__main__":
    main()
