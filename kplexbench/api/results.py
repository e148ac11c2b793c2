"""A results directory, with its tables, figures and report. pandas loads when it is needed."""

import os
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, overload

from kplexbench import values
from kplexbench.advice import command, either, option
from kplexbench.errors import InputError, unknown_name, warn, warn_all
from kplexbench.files import write_atomically
from kplexbench.results.record import Record, outcome_of
from kplexbench.results.store import Contents, open_directory
from kplexbench.wording import format_numbers, html_fields, listed, natural_order, printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame
    from typing_extensions import Unpack

    from kplexbench.analysis import figures as drawings
    from kplexbench.analysis.grids import Grids
    from kplexbench.analysis.problem_results import ProblemResults
    from kplexbench.analysis.selection import FilterArguments, Selection, SelectionArguments
    from kplexbench.analysis.tables.model import Table
    from kplexbench.experiments.campaign import Summary

_FIGURE_FORMATS = ("pdf", "png", "tex")


class Results:
    """The runs of a directory as they were when first asked for. `open_results` and `run` give one.

    The methods take the filters `problem`, `solver`, `set`, `instances`, `k`, `cutoff` and `time`,
    and the choices `baseline`, `portfolio`, `ours`, `exhibits` and `style`. Each warns of what a
    reader should know about the runs.
    """

    def __init__(self, directory: Path, summary: "Summary | None" = None) -> None:
        self.directory = directory
        self.summary = summary
        self._location = directory.absolute()  # the caller may change its directory

    @property
    def records(self) -> list[Record]:
        """One per run, by instance, k, solver and seed."""
        return [self._contents.records[run] for run in self._contents.in_order()]

    @property
    def frame(self) -> "DataFrame":
        """One row per run, with the fields of its record."""
        return self._frame.copy()

    @property
    def notes(self) -> list[str]:
        """The caveats that the grids' configs give."""
        return list(self._grids.notes)

    @overload
    def table(
        self,
        kind: str | None = None,
        *,
        format: None = None,
        **selection: "Unpack[SelectionArguments]",
    ) -> "DataFrame": ...
    @overload
    def table(
        self,
        kind: values.Names | None = None,
        *,
        format: str,
        **selection: "Unpack[SelectionArguments]",
    ) -> str: ...
    def table(
        self,
        kind: values.Names | None = None,
        *,
        format: str | None = None,
        **selection: "Unpack[SelectionArguments]",
    ) -> "DataFrame | str":
        """One kind of table as a frame, with the columns of its CSV and unrounded numbers.

        With `format` ("text", "csv", "markdown" or "latex") it is the text that `kplexbench table`
        prints, and `kind` may be several kinds, "paper" or "all".
        """
        from kplexbench.analysis.tables.formats import FORMATS, as_frame

        format = values.optional("format", values.one_of(*FORMATS), format)
        tables = self._tables(kind, selection, as_data=format in (None, "csv"))
        if format is None:
            return as_frame(tables)
        return FORMATS[format](tables) if tables else ""

    def tables(
        self, kind: values.Names | None = None, **selection: "Unpack[SelectionArguments]"
    ) -> dict[str, "DataFrame"]:
        """Several tables as frames, by title. `kind` may also be "paper" or "all"."""
        from kplexbench.analysis.tables.formats import as_frame

        tables = self._tables(kind, selection, as_data=False)
        return {table.title: as_frame([table]) for table in tables}

    def figure(self, kind: str, **selection: "Unpack[SelectionArguments]") -> "Figure":
        """One matplotlib figure. Where the kind has several, this is the first, with a warning."""
        first, *others = self._figures(values.required("kind", values.text, kind), selection)
        if others:
            names = listed([figure.name for figure in others])
            warn(f"this is {first.name}; `figures({kind!r})` also has {names}")
        return first.draw()

    def figures(
        self, kind: values.Names | None = None, **selection: "Unpack[SelectionArguments]"
    ) -> dict[str, "Figure"]:
        """Every figure that the runs support, or those of some kinds, by their files' names."""
        return {figure.name: figure.draw() for figure in self._figures(kind, selection)}

    def plot(
        self,
        kind: values.Names | None = None,
        *,
        out: values.PathLike | None = None,
        **selection: "Unpack[SelectionArguments]",
    ) -> list[Path]:
        """Write the figures to `out` or `DIRECTORY/figures`, and list the PDFs.

        Beside each are a PNG, and a LaTeX float with its caption.
        """
        folder = values.optional("out", values.path, out) or self._here / "figures"
        if folder.exists() and not folder.is_dir():
            raise InputError(f"{folder} is a file; {option('out')} takes a folder")
        written = []
        for figure in self._figures(kind, selection):
            paths = [folder / f"{figure.name}.{suffix}" for suffix in _FIGURE_FORMATS]
            for path, content in zip(paths, figure.render(*_FIGURE_FORMATS), strict=True):
                write_atomically(path, content)
            written.append(paths[0])
        return written

    def report(
        self, out: values.PathLike | None = None, **selection: "Unpack[SelectionArguments]"
    ) -> Path:
        """Write one HTML page that needs no network, to `out` or `DIRECTORY/report.html`."""
        from kplexbench.analysis.report import render_report
        from kplexbench.analysis.selection import parse_selection

        path = values.optional("out", values.path, out) or self._here / "report.html"
        if path.exists() and not path.is_file():
            raise InputError(f"{path} is not a regular file; {option('out')} takes the name of one")
        name = self._location.resolve().name
        page = render_report(name, self._problems(selection), parse_selection(selection))
        write_atomically(path, page.encode(errors="replace"))
        return path

    def cite(self, **selection: "Unpack[FilterArguments]") -> str:
        """BibTeX for kplexbench, and for the solvers and benchmark sets of these runs."""
        from kplexbench.analysis.citations import bibtex
        from kplexbench.analysis.selection import FILTER_KEYS, parse_selection

        return bibtex(self._select(parse_selection(selection, FILTER_KEYS)))

    def export(self, out: values.PathLike) -> Path:
        """Copy the records and plans to a new folder, without names of hosts, users or folders."""
        from kplexbench.results.anonymous import export_anonymous

        folder = values.required("out", values.path, out)
        self._require_records()
        export_anonymous(self._here, folder)
        return folder

    def __repr__(self) -> str:
        fields = self._overview()
        return "\n".join(f"{name:10}  {value}" for name, value in fields.items() if value)

    def _repr_html_(self) -> str:
        return html_fields(self._overview())

    @property
    def _here(self) -> Path:
        """The directory, spelt as it was given while that is still right."""
        return self.directory if self.directory.absolute() == self._location else self._location

    @cached_property
    def _contents(self) -> Contents:
        return open_directory(self._here)

    @cached_property
    def _grids(self) -> "Grids":
        from kplexbench.analysis.grids import read_grids

        return read_grids(self._here, self._contents.records)

    @cached_property
    def _frame(self) -> "DataFrame":
        from kplexbench.analysis.frame import frame_of

        self._require_records()
        runs, contents = self._contents.in_order(), self._contents
        return frame_of(
            [contents.records[run] for run in runs], [*map(contents.findings.get, runs)]
        )

    def _require_records(self) -> None:
        if not self._contents.records:
            inside = sorted(str(runs.parent) for runs in self._here.glob("*/runs"))
            advice = (
                f"Did you mean {listed(inside)}?" if inside else f"{command('run')} stores them."
            )
            raise InputError(f"{self.directory} holds no results. {advice}")

    def _select(self, selection: "Selection") -> "list[ProblemResults]":
        from kplexbench.analysis.problem_results import select

        return select(self._frame, selection, self._grids)

    def _problems(
        self, selection: Mapping[str, object], exhibits: Collection[str] = ()
    ) -> "list[ProblemResults]":
        """`exhibits` are the kinds of a paper's exhibits that the caller will show."""
        from kplexbench.analysis.caveats import caveats
        from kplexbench.analysis.exhibits import omissions
        from kplexbench.analysis.selection import parse_selection
        from kplexbench.analysis.unused_style import unused_names

        problems = self._select(parse_selection(selection))
        for results in problems:
            prefix = f"{results.title}: " if len(problems) > 1 else ""
            lines = [*caveats(results), *(omissions(results, exhibits) if exhibits else ())]
            warn_all(printable(prefix + line) for line in lines)
        warn_all(map(printable, unused_names(problems)))
        return problems

    def _tables(
        self, kind: object, selection: Mapping[str, object], as_data: bool
    ) -> "list[Table]":
        from kplexbench.analysis.tables import CHOICES, KINDS, choose_tables, shows_paper

        kinds = _kinds(kind, CHOICES)
        problems = self._problems(selection, KINDS if shows_paper(kinds) and not as_data else ())
        return choose_tables(problems, kinds, as_data=as_data)

    def _figures(self, kind: object, selection: Mapping[str, object]) -> "list[drawings.Figure]":
        from kplexbench.analysis.exhibits import PAPER
        from kplexbench.analysis.figures import CHOICES, KINDS, build_figures

        kinds = _kinds(kind, CHOICES)
        problems = self._problems(selection, KINDS if PAPER in (kinds or CHOICES) else ())
        if found := [each for own in problems for each in build_figures(own, kinds or CHOICES)]:
            return found
        wanted, other = " or ".join(kinds), either("kplexbench table", "table()")
        raise InputError(f"these results support no {f'{wanted} figure'.strip()}; try `{other}`")

    def _overview(self) -> dict[str, object]:
        records = self._contents.records.values()
        endings = Counter(map(outcome_of, records))
        details = ", ".join(f"{count:,} {ending}" for ending, count in endings.most_common())
        return {
            "results": self.directory,
            "runs": f"{len(records):,}" + (f" ({details})" if details else ""),
            "problems": ", ".join(sorted({record.problem for record in records})),
            "solvers": listed(sorted({record.solver for record in records}), 12),
            "graphs": listed(sorted({r.instance for r in records}, key=natural_order), 12),
            "k": format_numbers(sorted({record.k for record in records})),
            "flagged": len(self._contents.findings) or None,
            "notes": " ".join(self.notes),
        }


def open_results(directory: values.PathLike = "results") -> Results:
    """The results that `run` has stored in a directory, complete or not."""
    results = Results(values.parse(values.path, directory, "the directory"))
    results._require_records()
    return results


def load_results(directory: str | os.PathLike[str]) -> "DataFrame":
    """The runs of a results directory, one row each, with the fields of their records."""
    return open_results(directory)._frame


def _kinds(given: object, known: Sequence[str]) -> list[str]:
    kinds = [kind.lower() for kind in values.optional("kind", values.names, given) or ()]
    for kind in kinds:
        if kind not in known:
            raise unknown_name("kind", kind, known, f"The kinds are {', '.join(known)}.")
    return list(dict.fromkeys(kinds))
