"""A document as one HTML file that needs nothing else."""

from __future__ import annotations

import base64
from collections.abc import Callable
from importlib.resources import files

import jinja2

from analysis.files.writing import printable
from analysis.report.document import Document, Figure

Draw = Callable[[Figure, str], bytes]  # a figure, in "svg" or "png"


def render(document: Document, draw: Draw) -> bytes:
    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, undefined=jinja2.StrictUndefined
    )
    source = files("analysis.report").joinpath("templates/report.html").read_text("utf-8")
    page = environment.from_string(source).render(
        document=document,
        kind=lambda block: type(block).__name__,
        picture=lambda figure: base64.b64encode(draw(figure, "svg")).decode(),
    )
    return printable(page).encode()
