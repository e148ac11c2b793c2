"""`kplexbench enumerate`, and what `solve` shares with it."""

import csv
import io
import json
import signal
import subprocess
import sys

import pytest

from tests.support.commands import kplexbench

LABELS = ["007", 'say "hi"', "Bo, Jr", "=1+1", "Zoë"]
ENDLESS = ["keller4", "--k", "4", "--min-size", "7"]


@pytest.fixture
def friends(tmp_path):
    """Four who lack one edge, and a fifth who knows one of them."""
    path = tmp_path / "friends.csv"
    pairs = [(0, 1), (0, 2), (1, 2), (1, 3), (2, 3), (3, 4)]
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(
            [["source", "target"], *((LABELS[u], LABELS[v]) for u, v in pairs)]
        )
    return path


def rows(text):
    return list(csv.reader(io.StringIO(text)))


def start(*arguments):
    command = [sys.executable, "-m", "kplexbench", "enumerate", *map(str, arguments)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def test_labels_stay_text_in_each_format(friends, tmp_path):
    ask = ["enumerate", friends, "--k", 2, "--min-size", 4]
    line = kplexbench(*ask).stdout
    assert [sorted(row) for row in rows(line)] == [sorted(LABELS[:4])]
    kplexbench("verify", friends, "--k", 2, "--vertices", line)
    found = json.loads(kplexbench(*ask, "--json").stdout)
    assert (found["size"], sorted(found["vertices"])) == (4, sorted(LABELS[:4]))
    assert kplexbench(*ask, "--out", tmp_path / "out.csv").stdout == ""
    header, *table = rows((tmp_path / "out.csv").read_text(encoding="utf-8"))
    assert header == ["solution", "size", "vertex"]
    assert sorted(table) == sorted(["1", "4", label] for label in [*LABELS[:3], "'=1+1"])


def test_counts_as_text_json_and_csv(friends):
    ask = ["enumerate", friends, "--k", 1, "--problem", "defective", "--min-size", 3]
    assert kplexbench(*ask, "--count").stdout.split()[2:] == ["3", "2", "4", "1", "total", "3"]
    counts = json.loads(kplexbench(*ask, "--count", "--json").stdout)
    assert (counts["count"], counts["by_size"], counts["complete"]) == (3, {"3": 2, "4": 1}, True)
    assert counts["cpu_seconds"] > 0
    header, *pairs = rows(kplexbench(*ask, "--per", "missing-pair").stdout)
    assert header == ["first", "second", "solutions"]
    expected = [["007", "'=1+1", "1"], ['say "hi"', "Zoë", "1"], ["Bo, Jr", "Zoë", "1"]]
    assert sorted(map(sorted, pairs)) == sorted(map(sorted, expected))
    by_vertex = json.loads(kplexbench(*ask, "--per", "vertex", "--json").stdout)["rows"]
    assert by_vertex[0] == {"vertex": "=1+1", "solutions": 3}


def test_an_early_end_is_reported():
    limited = kplexbench("enumerate", *ENDLESS, "--limit", 3)
    assert len(limited.stdout.splitlines()) == 3
    assert "incomplete: the limit" in limited.stderr
    counted = kplexbench("enumerate", *ENDLESS, "--count", "--cutoff", "50ms")
    assert counted.stdout.splitlines()[-1].startswith("incomplete")
    assert "incomplete: the cutoff" in counted.stderr


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ([], "--min-size 3"),
        (["--min-size", "large"], "'maximum'"),
        (["--min-size", 3, "--limit", 0], "--limit"),
        (["--min-size", 3, "--top", 1.5], "--top"),
        (["--min-size", 3, "--containing", "Nobody"], "no vertex 'Nobody'"),
        (["--min-size", 3, "--containing", ""], "is empty"),
        (["--min-size", 3, "--json", "--to", "csv"], "different formats"),
    ],
)
def test_bad_usage_names_its_cause(friends, options, cause):
    assert cause in kplexbench("enumerate", friends, "--k", 2, *options, status=2).stderr


def test_the_input_is_never_overwritten(friends):
    before = friends.read_bytes()
    kplexbench("enumerate", friends, "--k", 2, "--min-size", 3, "--out", friends, status=2)
    assert friends.read_bytes() == before


@pytest.mark.parametrize("size", [7, 30], ids=["many", "none"])
def test_a_closed_pipe_ends_it_even_while_nothing_is_found(size):
    with start(*ENDLESS[:-1], size, "--to", "csv") as process:
        try:
            process.stdout.readline()
            process.stdout.close()
            process.wait(60)
            assert process.stderr.read() == ""
        finally:
            process.kill()


def test_ctrl_c_leaves_whole_lines_and_says_so():
    with start(*ENDLESS, "--json") as process:
        try:
            first = process.stdout.readline()
            process.send_signal(signal.SIGINT)
            output = first + process.stdout.read(10**8)  # it is endless if Ctrl-C is lost
            assert process.wait(60) == 130
            assert "incomplete: Ctrl-C" in process.stderr.read()
        finally:
            process.kill()
    assert all(json.loads(line)["size"] >= 7 for line in output.splitlines())


def test_a_listing_that_is_open_at_exit_does_not_hang():
    script = "import kplexbench; kept = kplexbench.find_maximal('keller4', 4, 7); next(kept)"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=60)
    assert (done.returncode, done.stderr) == (0, b"")


def test_solve_shows_its_given_vertices_and_no_published_value():
    shown = kplexbench("solve", "hamming6-4", "--k", 2, "--containing", "1,2").stdout
    assert "containing  1, 2" in shown
    assert "published" not in shown


def test_solve_draws(friends, tmp_path):
    kplexbench("solve", friends, "--k", 2, "--draw", tmp_path / "group.svg")
    assert "1 missing edge" in (tmp_path / "group.svg").read_text(encoding="utf-8")
    assert ".png" in kplexbench("solve", friends, "--k", 2, "--draw", "a.doc", status=2).stderr
