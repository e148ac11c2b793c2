from itertools import product

import pytest

from kplexbench.analysis.exhibits import PAPER
from kplexbench.analysis.figures import build_figures
from kplexbench.analysis.grids import Grids
from kplexbench.analysis.tables import build_tables
from kplexbench.config_files import packaged_configs
from kplexbench.experiments.config import load_config
from kplexbench.experiments.grid import draft_plan
from kplexbench.results.exhibits import packaged_papers
from tests.support.commands import invoke
from tests.support.results import results_of, run

PAPERS = packaged_papers()


def grid_of(config):
    """The blocks of a packaged config, each with its instances."""
    return draft_plan(load_config(config), {}).parts


def made_up_results(paper):
    stats = {"degeneracy": 20, "reduced_vertices": 9}
    records = [
        run(solver.name, graph, k=k, problem=solver.problem, exact=solver.exact, stats=stats)
        for block, _ in grid_of(paper)
        for solver, graph, k in product([block.solver], ("g1", "g2"), block.ks)
    ]
    return results_of(records, Grids(papers=[PAPERS[paper]]))


@pytest.mark.parametrize("paper", PAPERS)
def test_a_papers_grid_yields_each_of_its_exhibits(paper):
    results = made_up_results(paper)
    headings = [table.title for table in build_tables([results], [PAPER])]
    headings += [figure.caption for figure in build_figures(results, [PAPER])]
    for exhibit in PAPERS[paper].exhibits:
        assert any(f", {exhibit.label}. " in heading for heading in headings), exhibit.label
    shown = {solver for exhibit in PAPERS[paper].exhibits for solver in exhibit.solver}
    assert set(results.solvers) <= shown


@pytest.mark.parametrize("paper", PAPERS)
def test_a_quick_form_runs_the_same_solvers_offline_and_soon(paper):
    full, quick = grid_of(paper), grid_of(f"{paper}-quick")
    assert [(b.grid, b.solver, b.min_size) for b, _ in quick] == [
        (b.grid, b.solver, b.min_size) for b, _ in full
    ]
    assert all(instance.entry.recipe for _, instances in quick for instance in instances)
    worst = sum(len(listed) * len(b.ks) * len(b.seeds) * b.cutoff for b, listed in quick)
    assert worst <= 90


def test_the_relaxpub_grid_has_the_papers_1752_instances():
    assert {len(listed) * len(block.ks) for block, listed in grid_of("relaxpub")} == {1752}


def test_figure_7_sets_relaxpub_against_the_portfolio_of_its_host():
    figures = {
        figure.name: figure for figure in build_figures(made_up_results("relaxpub"), [PAPER])
    }
    panel = figures["relaxpub-figure-7"].chart.panels[-1]
    assert list(panel.series) == ["relaxpub-kplex", "portfolio-kplex", "kplex", "relaxgcb-kplex"]


def test_a_large_table_keeps_the_rows_that_the_paper_prints():
    graphs = ["keller4", *(f"g{number}" for number in range(100))]
    results = results_of(
        [run("kplex", graph) for graph in graphs], Grids(papers=[PAPERS["relaxpub"]])
    )
    (table,) = build_tables([results], [PAPER])
    assert [row[1].text for row in table.rows] == ["keller4"]


def test_a_slice_of_a_config_gives_its_tables_and_states_what_is_missing(tmp_path):
    options = ["--instances", "MANN_a9", "--k", "1", "--grid", "main", "--cutoff", "60"]
    assert invoke("run", "kd-club-quick", *options, "--out", tmp_path).exit_code == 0
    next((tmp_path / "runs").rglob("*.json")).unlink()
    result = invoke("table", tmp_path)
    assert result.stdout.startswith("Jin et al. 2024, Table 1.")
    assert "1 planned run without a result" in result.stderr
    assert "substitute" in result.stderr


def test_the_five_papers_are_packaged():
    assert set(PAPERS) == {"relaxpub", "degeneracy-gap", "kd-club", "mcclosky-hicks", "nukplex"}


def test_a_copied_config_carries_its_own_exhibits_in_its_results(tmp_path):
    text = packaged_configs()["kd-club"].read_text()
    edited = text.replace('"Table 1"', '"Mine"').replace('"kdbb", "madec"]\n\n', '"KDBB"]\n\n')
    (tmp_path / "mine.toml").write_text(edited)
    options = ["--instances", "MANN_a9", "--k", "1", "--grid", "main", "--out", tmp_path]
    assert invoke("run", tmp_path / "mine.toml", *options).exit_code == 0
    (tmp_path / "mine.toml").unlink()
    first = invoke("table", tmp_path, "--kind", "paper").stdout.partition("Table 2")[0]
    assert first.startswith("Jin et al. 2024, Mine.")
    assert ("kdbb" in first, "madec" in first) == (True, False)


@pytest.mark.parametrize(
    ("table", "cause"),
    [("label = 'A'", "needs `kind`"), ("label = 'A'\nkind = 'tres'", "Did you mean trees")],
)
def test_a_bad_exhibit_is_refused_before_any_run(tmp_path, table, cause):
    (tmp_path / "c.toml").write_text(f"solver = 'kplex'\nk = 2\nout = 'out'\n[[exhibit]]\n{table}")
    result = invoke("run", tmp_path / "c.toml")
    assert (result.exit_code, cause in result.stderr) == (2, True)
    assert not (tmp_path / "out").exists()
