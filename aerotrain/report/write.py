"""`aerotrain report` in Python."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Unpack

from matplotlib.figure import Figure

from aerotrain.api.assess import Assessment, Judged, assess, figures_json
from aerotrain.api.compare import Comparison
from aerotrain.api.options import VerdictOptions
from aerotrain.api.result import Table, public_job
from aerotrain.api.train import TrainLike
from aerotrain.chart import Chart
from aerotrain.criteria.limits import labelled
from aerotrain.criteria.record import Design, Figures
from aerotrain.criteria.verdict import LABEL_WIDTH, Verdict
from aerotrain.errors import (
    ImpossibleError,
    InputError,
    collect_notices,
    distinct,
    hold_notices,
    notify,
    spelt,
    without_folders,
)
from aerotrain.formats.files import PathLike, check_not_input, write_text
from aerotrain.formats.route_tunnels import route_files
from aerotrain.formats.tables.writer import write_table, write_workbook
from aerotrain.report.page import Illustration, Page, Plots, View
from aerotrain.study.job import linked_files
from aerotrain.study.result import StudyResult
from aerotrain.train.bore import tunnel_files


class Report(Judged):
    """What the page says first, and the files written. Its tables are those behind the page."""

    page: Page
    designs: Mapping[str, Design]
    figures: Figures
    files: Sequence[Path]

    @property
    def judged(self) -> Verdict:
        return self.page.judged

    def _picture(self) -> Chart | Figure:
        """The page's first drawing or chart."""
        for block in self.page.blocks():
            if isinstance(block, Illustration):
                return block.picture()
            if isinstance(block, Plots):
                return block.chart
        raise ImpossibleError("This report has no chart. Print it to see what was not computed.")

    def _summary(self) -> Sequence[str]:
        page = self.page
        cards = [f"{card.name}: {card.value} {card.unit}".rstrip() for card in page.cards]
        gaps = [f"{s.title}. {s.missing}" for s in page.sections if s.missing]
        lines = [
            f"{page.title}: {page.verdict}",
            *page.judged.lines(),
            *labelled("Also", cards, LABEL_WIDTH),
            *labelled("Left out", gaps, LABEL_WIDTH),
            *(f"Wrote {file}" for file in self.files),
        ]
        return [line for line in lines if line != page.verdict]

    def _json(self) -> Mapping[str, Any]:
        return {
            "name": self.page.title,
            "verdict": self.page.verdict,
            **super()._json(),
            **figures_json(self.figures),
            "not_computed": {s.title: s.missing for s in self.page.sections if s.missing},
            "files": self.files,
        }

    def _tables(self) -> Sequence[Table]:
        tables = self.page.tables.items()
        return [Table(name, table.title, table.columns, printed=False) for name, table in tables]


@public_job
def write_report(
    subject: TrainLike | Assessment | Comparison | StudyResult,
    out: PathLike | None = None,
    *,
    figures: PathLike | None = None,
    tables: PathLike | None = None,
    **options: Unpack[VerdictOptions],
) -> Report:
    """One HTML page that works offline, on a train, a comparison or a study.

    Parameters
    ----------
    subject
        A train, or a result of `assess`, `compare_trains` or `run_study`.
    out
        The .html file to write.
    only, speed_kmh, route, column, encoding, driver, time_s, margin_percent, trips_per_year
        For a train, as in `assess`.
    tunnel_area_m2, tunnel, sealing_s, boom_distance_m
        Likewise.
    figures
        A folder for the pictures, as PNG.
    tables
        An .xlsx file or a folder of CSV files for all the tables, or a .csv file for the main one.
    units, length_m, forward, up, clearance_m, roughness_mm, as_drawn
        As in `load_train`.

    Returns
    -------
    Report
        `files` are those written, and its tables are those behind the page.

    References
    ----------
    The manual: docs/reports.md.
    """
    check_outputs(out, figures, tables)
    with collect_notices() as found:
        if isinstance(subject, Judged):
            for name in (name for name, value in options.items() if value != []):
                raise InputError(
                    f"{name} was settled when this result was made. Leave it out here."
                )
        else:
            subject = assess(subject, **options)
        page, headline, inputs = _page_on(subject)
    inputs += tunnel_files(options.get("tunnel"))
    if service := subject.conditions.service:
        inputs += route_files(service.route)
    written = _write_tables(page, Path(tables), inputs) if tables else []
    written += _write_figures(page, Path(figures)) if figures else []
    if out is not None:
        from aerotrain.report.html import page_html

        write_text(
            Path(out), page_html(page, [without_folders(each, inputs) for each in spelt(found)])
        )
        written.append(Path(out))
    return Report(page=page, designs=subject.designs, figures=headline, files=written)


def check_outputs(out: PathLike | None, figures: PathLike | None, tables: PathLike | None) -> None:
    """Refuse names that cannot be meant, before any long work."""
    if out is not None and Path(out).suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{out} is no page's name. End it in .html; for tables, use --tables.")
    if figures is not None and (Path(figures).is_file() or Path(figures).suffix.lower() == ".png"):
        raise InputError(f"{figures} is no folder. There are several pictures, so give a folder.")
    if tables is not None and not Path(tables).is_dir():
        suffix = Path(tables).suffix.lower()
        if suffix not in (".xlsx", ".csv", ".tsv") and (suffix or Path(tables).exists()):
            raise InputError(f"{tables} cannot take tables. Give a folder, a .xlsx or a .csv file.")


def _page_on(subject: Assessment | Comparison | StudyResult) -> tuple[Page, Figures, list[Path]]:
    """The page, the figures of the train that it favours, and the files read."""
    from aerotrain.report.pages.comparison import comparison_page
    from aerotrain.report.pages.study import study_page
    from aerotrain.report.pages.train import train_page

    trains = [design.train for design in subject.designs.values()]
    inputs = [path for train in trains for path in (train.path, *linked_files(train).values())]
    with hold_notices() as held:  # the page works some of the result out again
        if isinstance(subject, Assessment):
            found = train_page(subject), subject.design.figures, inputs
        elif isinstance(subject, Comparison):
            found = comparison_page(subject), subject.figures[subject.least_drag], inputs
        else:
            found = (
                study_page(subject),
                (subject.best or subject.start).figures,
                subject.plan.inputs,
            )
    new = subject.unheard(held) if isinstance(subject, StudyResult) else held
    notify(distinct([*subject.notices, *new]))
    return found


def _write_tables(page: Page, path: Path, inputs: Sequence[Path]) -> list[Path]:
    sheets = {name: table.columns for name, table in page.tables.items()}
    if path.is_dir() or not path.suffix:
        files = {path / f"{name}.csv": columns for name, columns in sheets.items()}
    else:
        files = {path: next(iter(sheets.values()))}
    for file in files:
        check_not_input(file, inputs)
    for file, columns in files.items():
        if file.suffix.lower() == ".xlsx":
            write_workbook(file, sheets)
        else:
            write_table(file, columns)
    return list(files)


def _write_figures(page: Page, folder: Path) -> list[Path]:
    from aerotrain.api.charts.picture import plotted, save_picture
    from aerotrain.report.ends_picture import ends_picture

    written = []
    for block in page.blocks():
        if isinstance(block, Plots):
            written.append(folder / f"{block.name}.png")
            plotted(block.chart, written[-1])
        elif isinstance(block, Illustration):
            written.append(folder / f"{block.name}.png")
            save_picture(block.picture(), written[-1])
        elif isinstance(block, View):
            written.append(folder / "ends.png")
            save_picture(ends_picture(block.trains), written[-1])
    return written
