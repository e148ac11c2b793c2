import pytest

from tests.support.commands import invoke
from tests.support.results import read_csv, run, store


@pytest.fixture
def compare(tmp_path):
    def compare(old, new, *options):
        return invoke(
            "compare", store(tmp_path / "old", old), store(tmp_path / "new", new), *options
        )

    return compare


@pytest.mark.parametrize(
    ("new", "status", "heading"),
    [
        (run("a", "g"), 0, "Changes"),
        (run("a", "g", size=11), 1, "Changed optima"),
        (run("a", "g", status="crash"), 1, "New failures"),
        (run("a", "g", 10.1, "timeout"), 1, "No longer solved"),
        (run("a", "g", 0.5, "timeout", cutoff=0.5), 0, "Changes"),
        (run("a", "g", nodes=1001), 0, "Changed trees"),
    ],
)
def test_the_exit_status_says_whether_anything_got_worse(compare, new, status, heading):
    result = compare([run("a", "g")], [new])
    assert result.exit_code == status
    assert result.stdout.startswith(heading)


@pytest.mark.parametrize("option", ["--max-slowdown", "--max-tree-growth"])
@pytest.mark.parametrize(("limit", "status"), [(1.9, 1), (2.1, 0)])
def test_limits_on_time_and_trees_apply_when_given(compare, option, limit, status):
    assert compare([run("a", "g", 1)], [run("a", "g", 2)], option, limit).exit_code == status


def test_only_common_runs_count_and_the_others_are_stated(compare):
    old = [run("a", "g", 1), run("a", "gone"), run("a", "short", 0.002)]
    result = compare(old, [run("a", "g", 3), run("a", "short", 0.02)], "--format", "csv")
    (row,) = read_csv(result.stdout)
    assert (row["runs"], float(row["time new/old"])) == ("2", pytest.approx(3))
    assert "1 run only in OLD" in result.stderr


def test_directories_without_a_common_run_are_an_error(compare):
    result = compare([run("a", "g")], [run("a", "g", problem="defective")])
    assert result.exit_code == 2
    assert "no run in common" in result.stderr
