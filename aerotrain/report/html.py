"""A page as one HTML file that needs nothing else."""

import base64
import io
import re
from collections.abc import Sequence
from datetime import date
from importlib.resources import files
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from matplotlib.figure import Figure

import aerotrain
from aerotrain.api.result import Table
from aerotrain.report.ends_picture import ends_picture
from aerotrain.report.page import Page, Plots, View
from aerotrain.report.plotly_data import end_drawing, pane_drawing

_NUMBER = re.compile(r"\s*(≈ )?[-+−]?[\d,.]+(e[-+]\d+)?( ± [\d,.]+)?( \(.* %\))?\s*|\s*–\s*")


def page_html(page: Page, warnings: Sequence[str]) -> str:
    environment = Environment(
        loader=PackageLoader("aerotrain.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.filters |= {
        "kind": lambda block: type(block).__name__,
        "pane_drawing": pane_drawing,
        "end_drawing": end_drawing,
        "ends_picture": ends_picture,
        "picture": _picture,
        "numeric_columns": _numeric_columns,
    }
    has_plots = any(isinstance(block, Plots | View) for block in page.blocks())
    plotly = files("plotly").joinpath("package_data/plotly.min.js").read_text("utf-8")
    return environment.get_template("page.html.j2").render(
        page=page,
        warnings=warnings,
        made=f"aerotrain {aerotrain.__version__} · {date.today().isoformat()}",
        plotly=Markup(plotly) if has_plots else None,
    )


def _picture(figure: Figure) -> str:
    data = io.BytesIO()
    figure.savefig(data, format="png", dpi=200, metadata={"Software": None})
    return "data:image/png;base64," + base64.b64encode(data.getvalue()).decode()


def _numeric_columns(table: Table) -> list[bool]:
    columns: Any = zip(*table.cells(), strict=True)
    return [all(_NUMBER.fullmatch(cell) for cell in column) for column in columns]
