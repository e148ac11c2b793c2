"""`info` and `convert`."""

import json

import pytest

from tests.support.commands import invoke
from tests.support.files import save

UNTIDY = "10 20 1 / 20 10 1 / 20 30 1 / 10 30 1 / 30 40 1 / 50 50 1"


@pytest.fixture(autouse=True)
def untidy_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save(tmp_path, UNTIDY, "in.txt")


def run(line, stdin=None):
    return invoke(*line.split(), input=stdin)


def test_info_gives_the_sizes_and_what_was_dropped():
    facts = json.loads(run("info in.txt --json").stdout)
    sizes = [facts[key] for key in ("vertices", "edges", "density", "max_degree", "degeneracy")]
    assert (facts["format"], sizes) == ("edges", [5, 4, 0.4, 3, 2])
    assert facts["dropped"] == {"loops": 1, "duplicates": 1, "directions": True, "weights": True}


@pytest.mark.parametrize("line", ["info in.txt", "convert in.txt out.clq"])
def test_what_was_dropped_is_said_once(line):
    assert run(line).output.count("1 loop, 1 duplicate edge") == 1


def test_convert_filters_standard_streams_and_complements():
    result = run("convert - - --to dimacs --complement", "p edge 3 1\ne 1 2\n")
    assert (result.stdout, result.stderr) == ("p edge 3 2\ne 1 3\ne 2 3\n", "")


def test_convert_says_what_the_format_cannot_hold(tmp_path):
    assert "--label-map" in run("convert in.txt out.graph").stderr
    assert "isolated vertices, so 1" in run("convert in.txt out.csv").stderr
    assert "--label-map" not in run("convert in.txt out.bin.gz --label-map map.csv").stderr
    assert (tmp_path / "map.csv").read_text().split()[:3] == ["new,original", "0,10", "1,20"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("convert in.txt out.xyz", "--to"),
        ("convert in.txt out --to dimac", "Did you mean dimacs"),
        ("convert in.txt out.graphml", "graphml can be read but not written"),
        ("convert in.txt in.txt", "the input itself"),
        ("convert in.txt in.txt/out.clq", "cannot be written"),
        ("convert in.txt out.clq --format pajek", "*Vertices"),
        ("info in.txt --max-edges 3", "exceed the limit of 3"),
        ("info in.txt --max-edges many", "--max-edges is 'many'"),
        ("info in.txt --columns 1", "two names or numbers"),
    ],
)
def test_bad_usage_exits_with_2_and_leaves_the_files_alone(tmp_path, line, message):
    result = run(line)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
    assert [file.name for file in tmp_path.iterdir()] == ["in.txt"]
    assert (tmp_path / "in.txt").read_text().startswith("10 20 1")


def test_convert_names_the_option_that_reads_its_output_back():
    path = "p edge 5 4\ne 1 2\ne 2 3\ne 3 4\ne 4 5\n"
    assert "--format nm-edges reads it back" in run("convert - out --to nm-edges", path).stderr
    assert json.loads(run("info out --format nm-edges --json").stdout)["vertices"] == 5


def test_a_complement_past_the_limit_is_refused():
    result = run("convert - out.clq --complement", "p edge 100000 0\n")
    assert result.exit_code == 2
    assert "4,999,950,000 edges exceed" in result.stderr


def test_a_large_sparse_graph_is_not_written_as_a_bit_matrix(tmp_path):
    result = run("convert - out.clq.b", "p edge 1000000 0\n")
    assert (result.exit_code, (tmp_path / "out.clq.b").exists()) == (2, False)
    assert "62 GB" in result.stderr
