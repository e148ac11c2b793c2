import matplotlib as mpl
import pytest
from matplotlib.colors import to_hex

from kplexbench import InputError, KplexbenchWarning, open_results
from tests.support.commands import invoke
from tests.support.results import exact_grid, store

SOLVERS = ["relaxpub-kplex", "kplex", "mine"]


@pytest.fixture
def results(tmp_path):
    records = exact_grid(SOLVERS, [f"g{number}" for number in range(6)], sets=[])
    return open_results(store(tmp_path, records))


def legend_of(figure):
    legend = figure.legends[0] if figure.legends else figure.axes[0].get_legend()
    return dict(zip((text.get_text() for text in legend.texts), legend.legend_handles, strict=True))


def test_titles_order_colours_markers_and_lines_reach_the_legend(results):
    style = {
        "titles": {"mine": "Ours $x_"},
        "order": ["kplex", "mine"],
        "colours": {"mine": "teal"},
        "markers": {"mine": "x"},
        "lines": {"kplex": "solid"},
    }
    legend = legend_of(results.figure("solved-vs-time", style=style))
    first, ours, last = legend
    assert (first, ours.replace("\\", ""), last) == ("KPLEX", "Ours $x_", "RelaxPUB-KPLEX")
    assert (to_hex(legend[ours].get_color()), legend[ours].get_marker()) == ("#008080", "x")
    assert legend[first].get_linestyle() == "-"


def test_panels_size_font_and_axes_are_the_users(results):
    style = {
        "panels": {"Old": ["kplex"], "New": ["mine", "relaxpub-kplex"]},
        "size": [5, 2],
        "font_size": 11,
        "axes": {"y_label": "Closed", "solved-vs-time": {"x_range": [0.5, 8], "x_scale": "linear"}},
    }
    figure = results.figure("solved-vs-time", style=style)
    first, second = figure.axes
    assert (first.get_title(), second.get_title()) == ("(a) Old", "(b) New")
    assert list(figure.get_size_inches()) == [5, 2]
    assert (first.get_xlim(), first.get_xscale()) == ((0.5, 8), "linear")
    assert (first.get_ylabel(), first.yaxis.label.get_fontsize()) == ("Closed", 11)


def test_captions_labels_and_the_unit_of_trees_reach_the_latex_but_not_the_csv(results, tmp_path):
    style = {
        "captions": {"trees": "Trees & 100% more", "solved-vs-time": "Who_wins"},
        "labels": {"trees": "tab:mine", "solved-vs-time": "fig:mine"},
        "tree_unit": 1000,
        "titles": {"mine": "Ours"},
    }
    latex = results.table("trees", format="latex", style=style)
    assert all(part in latex for part in (r"Trees \& 100\% more", r"\label{tab:mine}", "Ours"))
    assert "10^{3}" in latex
    assert results.table("trees", format="csv", style=style) == results.table("trees", format="csv")
    (pdf,) = results.plot("solved-vs-time", style=style)
    assert all(p in pdf.with_suffix(".tex").read_text() for p in (r"Who\_wins", "{fig:mine}"))


def test_a_matplotlib_style_is_respected_and_left_as_it_was(results):
    palette = mpl.cycler(color=["#111111", "#222222", "#333333"])
    with mpl.rc_context({"axes.prop_cycle": palette, "axes.facecolor": "#eeeeee"}):
        before = dict(mpl.rcParams)
        figure = results.figure("solved-vs-time")
        assert dict(mpl.rcParams) == before
    colours = [to_hex(line.get_color()) for line in legend_of(figure).values()]
    assert colours == palette.by_key()["color"]
    assert to_hex(figure.axes[0].get_facecolor()) == "#eeeeee"


def test_a_misspelt_name_draws_a_warning(results):
    with pytest.warns(KplexbenchWarning, match="the style names mnie, but no solver"):
        results.table("summary", style={"titles": {"mnie": "Ours"}})


@pytest.mark.parametrize(
    ("style", "message"),
    [
        ({"colour": {}}, "colours"),
        ({"colours": {"mine": "no colour"}}, "no colour"),
        ({"markers": {"mine": "??"}}, "marker"),
        ({"size": [0, 3]}, "inches"),
        ({"tree_unit": 50}, "power of ten"),
        ({"labels": {"summary": "a}b"}}, "LaTeX labels"),
        ({"axes": {"x_range": [3, 1]}}, "low, high"),
        (3, "TOML file"),
    ],
)
def test_a_bad_style_is_refused(results, style, message):
    with pytest.raises(InputError, match=message):
        results.figure("solved-vs-time", style=style)


def test_a_style_file_is_named_with_the_line_of_its_fault(results, tmp_path):
    path = tmp_path / "style.toml"
    path.write_text('[style]\ntitles = { mine = "Ours" }\n')
    assert "Ours" in invoke("table", tmp_path, "--style", path).stdout
    path.write_text("[style]\nfont = Times\n")
    refusal = invoke("table", tmp_path, "--style", path)
    assert refusal.exit_code == 2 and "style.toml" in refusal.stderr and "line 2" in refusal.stderr
