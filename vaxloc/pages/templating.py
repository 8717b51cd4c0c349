"""Jinja2, set up so that planners' text stays text and their own templates come first."""

from __future__ import annotations

import base64
import hashlib
import mimetypes
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from jinja2 import (
    ChoiceLoader,
    Environment,
    FileSystemLoader,
    PrefixLoader,
    StrictUndefined,
    TemplateNotFound,
    TemplateSyntaxError,
)
from jinja2.sandbox import SandboxedEnvironment

from vaxloc.base.errors import ReportError
from vaxloc.base.resources import TEMPLATES
from vaxloc.maps.pen import png_bytes
from vaxloc.maps.projection import Floats
from vaxloc.pages import speech
from vaxloc.text import formats, say, speaking
from vaxloc.text.tidying import printable, shortened
from vaxloc.version import __version__

FOLDERS = ("report", "mail", "handouts")


def shipped_templates() -> list[Path]:
    """Relative to the templates folder."""
    return sorted(path.relative_to(TEMPLATES) for name in FOLDERS for path in (TEMPLATES / name).iterdir())


def render(name: str, folder: Path | None, **values: object) -> str:
    return Renderer(folder)(name, **values)


class Renderer:
    """For many pages, so that each template is compiled once."""

    def __init__(self, folder: Path | None) -> None:
        self.folder = None if folder is None else Path(folder).resolve()
        self.environment = _shipped_environment() if self.folder is None else _environment(self.folder)

    def __call__(self, template: str, /, **values: object) -> str:
        space = "\N{NO-BREAK SPACE}" if template.endswith(".html") else " "
        with _faults_named(self.folder), speaking(before_unit=space):
            return printable(self.environment.get_template(template).render(values))


def check_syntax(folder: Path) -> None:
    renderer = Renderer(folder)
    with _faults_named(renderer.folder):
        for path in shipped_templates():
            if (Path(folder) / path).is_file():
                renderer.environment.get_template(path.as_posix())


@contextmanager
def _faults_named(folder: Path | None) -> Iterator[None]:
    """Turns a fault in a planner's template into a message that names its file and line."""
    if folder is None:
        yield
        return
    try:
        yield
    except TemplateSyntaxError as error:
        raise ReportError(_fault_at(error.filename, error.lineno, error.message)) from error
    except UnicodeDecodeError as error:
        raise ReportError(say("A template in {folder} is not UTF-8 text. Save it as UTF-8.", folder=folder)) from error
    except Exception as error:  # a template can fail in any way that Python can
        frames = [f for f in traceback.extract_tb(error.__traceback__) if Path(f.filename).is_relative_to(folder)]
        problem = str(error)
        if isinstance(error, TemplateNotFound):
            problem = say("There is no template {name}.", name=error.name)
        if frames:
            raise ReportError(_fault_at(frames[-1].filename, frames[-1].lineno, problem)) from error
        raise ReportError(say("A template in {folder}: {problem}", folder=folder, problem=problem)) from error


def _fault_at(file: str | None, line: int | None, problem: str | None) -> str:
    return say("The template {file}, line {line}: {problem}", file=file, line=str(line), problem=problem)


class _OwnTemplates(FileSystemLoader):
    """Passes over unchanged copies of an earlier release's templates, which would not fit this release's."""

    def get_source(self, environment: Environment, template: str) -> tuple[str, str, Callable[[], bool]]:
        found = super().get_source(environment, template)
        content = found[0].encode()
        blob = hashlib.sha1(b"blob %d\0" % len(content) + content, usedforsecurity=False)  # as git names a file
        if f"{blob.hexdigest()[:12]} {template}" in (TEMPLATES / "released.txt").read_text("utf-8"):
            raise TemplateNotFound(template)
        return found


@cache
def _shipped_environment() -> SandboxedEnvironment:
    return _environment(None)


def _environment(folder: Path | None) -> SandboxedEnvironment:
    shipped = FileSystemLoader(TEMPLATES)
    loaders = [shipped, PrefixLoader({"vaxloc": shipped})]
    if folder is not None:
        if not folder.is_dir():
            raise ReportError(say("The templates folder {folder} does not exist.", folder=folder))
        if not any((folder / path).is_file() for path in shipped_templates()):
            raise ReportError(
                say(
                    "The templates folder {folder} replaces nothing. Its files need the names of the shipped ones, "
                    "such as report/theme.css, report/report.html or mail/body.html.",
                    folder=folder,
                )
            )
        loaders.insert(0, _OwnTemplates(folder, encoding="utf-8-sig"))
    environment = SandboxedEnvironment(
        loader=ChoiceLoader(loaders),
        autoescape=lambda name: not (name or "").endswith(".txt"),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}
    for name in ("whole", "measure", "percent", "plain", "money", "day", "signed_whole", "signed_measure"):
        environment.filters[name] = getattr(formats, name)
    environment.globals |= speech.GLOBALS
    environment.filters |= {
        "length_in": formats.length,
        "shortened": shortened,
        "png": lambda image: _data_address("image/png", png_bytes(image)),
        "path": _svg_path,
    }
    environment.globals |= {"version": __version__, "picture": lambda name: _picture(folder or TEMPLATES, name)}
    return environment


def _data_address(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


def _picture(folder: Path, name: str) -> str:
    """A logo from the templates folder, in a form that keeps the report one file."""
    path, kind = (folder / name).resolve(), mimetypes.guess_type(name)[0] or ""
    if not (path.is_relative_to(folder) and kind.startswith("image/") and path.is_file()):
        raise ReportError(say("There is no picture {name} in the templates folder.", name=name))
    return _data_address(kind, path.read_bytes())


def _svg_path(strokes: list[Floats]) -> str:
    """Each point as a step from the last, which is half the length."""
    parts = []
    for stroke in strokes:
        steps = " ".join(map(str, (stroke[1:] - stroke[:-1]).astype(int).ravel().tolist())).replace(" -", "-")
        parts.append(f"M{stroke[0, 0]:.0f} {stroke[0, 1]:.0f}l{steps}")
    return "".join(parts)
