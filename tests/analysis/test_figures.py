import subprocess
from itertools import combinations

import pytest

from kplexbench.analysis.figures import build_figures
from kplexbench.analysis.figures.legends import key_of
from kplexbench.analysis.figures.model import MOST_CURVES
from kplexbench.analysis.tables import KINDS, build_tables
from kplexbench.analysis.tables.latex import as_latex
from kplexbench.solvers.builtin.hosts import ORIGINALS as HOSTS
from kplexbench.solvers.registry import builtin_solvers
from tests.support.commands import invoke
from tests.support.results import (
    HOSTILE_NAMES,
    exact_grid,
    heuristic_grid,
    needs_program,
    results_of,
    run,
    store,
)

HOST_OF = {s.name: s.host for s in builtin_solvers() if s.host in HOSTS}
HOST_SOLVERS = list(HOST_OF)


def test_each_host_has_its_panel():
    results = results_of(exact_grid(HOST_SOLVERS, ["g"]))
    for figure in build_figures(results, ["solved-vs-time", "solved-vs-k"]):
        hosts = [{HOST_OF[name] for name in panel.series} for panel in figure.chart.panels]
        assert hosts == [{host} for host in HOSTS]


def test_thirty_solvers_all_appear_and_crowd_no_panel():
    solvers = [f"solver-{number}" for number in range(30)]
    records = exact_grid(solvers, ["g1", "g2"]) + heuristic_grid(map(str, range(30)), ["g1"], [1])
    figures = {figure.name: figure.chart for figure in build_figures(results_of(records))}
    assert all(len(p.series) <= MOST_CURVES for chart in figures.values() for p in chart.panels)
    assert {s for panel in figures["kplex-solved-vs-time"].panels for s in panel.series} == {
        *solvers
    }


def key_for(records, **selection):
    (figure,) = build_figures(results_of(records, **selection), ["solved-vs-time"])
    return key_of(figure.chart, figure.index)


def test_a_bound_looks_the_same_in_every_host_and_unlike_the_others():
    key = key_for(exact_grid(HOST_SOLVERS, ["g"]))
    looks = [look for _, look in key.entries]
    assert key.is_shared and len({label for label, _ in key.entries}) == len(looks)
    assert (
        len({look.marker for look in looks}) == len({look.colour for look in looks}) == len(looks)
    )
    assert len({own[f"relaxpub-{host}"] for own, host in zip(key.looks, HOSTS, strict=True)}) == 1


def test_five_named_solvers_share_one_panel_in_five_colours():
    names = ["relaxpub-kplex", "relaxpub-maplex", "relaxpub-kplexs", "kplext", "bitplex"]
    (looks,) = key_for(exact_grid(names, ["g"])).looks
    assert len({look.colour for look in looks.values()}) == len(names)


def test_users_solvers_differ_without_colour_and_keep_their_look_under_a_filter():
    names = [f"mine-{number}" for number in range(8)]
    records = exact_grid(names, ["g"])
    (whole,), (part,) = (key_for(records, solvers=chosen).looks for chosen in ([], names[-1:]))
    assert all(a[1:] != b[1:] for a, b in combinations(whole.values(), 2))
    assert whole[names[-1]] == part[names[-1]]


@needs_program("pdffonts")
def test_names_and_flags_reach_the_page_as_text_in_embedded_fonts(tmp_path):
    records = exact_grid(HOSTILE_NAMES, ["g"], ks=[2], sets=["../up"])
    records[-1].status = "wrong"
    result = invoke("plot", store(tmp_path, records), "--kind", "solved-vs-time")
    pdf = tmp_path / "figures" / "kplex-solved-vs-time.pdf"
    assert result.stdout == f"{pdf}\n"
    assert pdf.with_suffix(".png").read_bytes().startswith(b"\x89PNG")
    text = subprocess.check_output(["pdftotext", pdf, "-"], text=True)
    assert all(name in text for name in (*HOSTILE_NAMES[:3], "1 answer flagged"))
    fonts = subprocess.check_output(["pdffonts", pdf], text=True).splitlines()[2:]
    assert {("TrueType" in font, font.split()[-5]) for font in fonts} == {(True, "yes")}


def test_file_names_are_safe_and_distinct():
    sets = ["../up", "..up", "<b>"]
    records = [run("a", f"{name}{n}", sets=[name]) for name in sets for n in range(3)]
    names = [figure.name for figure in build_figures(results_of(records))]
    assert len(set(names)) == len(names) > len(sets)
    assert all(name.replace("-", "").isalnum() for name in names)


@pytest.mark.filterwarnings("error")
def test_runs_without_any_answer_still_give_every_table_and_figure():
    bare = {"size": 0, "improvements": [], "nodes": None, "cutoff": None, "graph": {}, "build": {}}
    records = [run(s, "g", 0, "crash", exact=s < "c", **bare) for s in "abcd"]
    results = results_of(records)
    assert len(build_tables([results], KINDS)) > 5
    assert all(figure.render("svg")[0].startswith(b"<?xml") for figure in build_figures(results))


def test_a_recorded_title_and_host_reach_the_legend_and_the_latex_without_the_registry():
    described = {"title": "MyBound-KPLEX", "kind": "exact", "host": "kplex", "bound": "my-bound"}
    records = exact_grid(["kplex", "maplex", "relaxpub-maplex"], ["g"])
    results = results_of(records + exact_grid(["new"], ["g"], description=described))
    (figure,) = build_figures(results, ["solved-vs-time"])
    (legend,) = figure.draw().legends
    assert {"MyBound-KPLEX", "RelaxPUB-Maplex"} <= {text.get_text() for text in legend.texts}
    assert "MyBound-KPLEX" in as_latex(build_tables([results], ["summary"]))
