from dataclasses import replace

import pytest

from kplexbench.graphs.io.options import ReadOptions
from kplexbench.graphs.io.reading import read_graph
from kplexbench.solvers.external import Ending, Program, read_answer
from tests.support.campaigns import record_of, script
from tests.support.graphs import graph_of

TRIANGLE_AND_TAIL = graph_of(5, "0-1 1-2 0-2 2-3 3-4")
PROGRAM = Program(
    command=["mine"],
    folder=".",
    format="dimacs",
    first_vertex=1,
    size=r"size (\d+)",
    vertices=r"^set(.*)",
    nodes=r"nodes (\S+)",
    seconds=r"took (\S+)",
    gave_up=r"(out of time)",
)


def answer_to(ending, program=PROGRAM, **fields):
    record = record_of(**{"status": "crash", "seconds": 1.0} | fields)
    read_answer(record, program, ending, TRIANGLE_AND_TAIL)
    return record


@pytest.mark.parametrize(
    ("ending", "fields", "expected"),
    [
        (Ending("size 2\nsize 3"), {}, ("optimal", 3, False)),
        (Ending("size 3\nset 1, 2, 3\n"), {}, ("optimal", 3, True)),
        (Ending("size 3\nset 1-2-3\n"), {}, ("optimal", 3, True)),
        (Ending("size 3\nset -1 2 3\n"), {}, ("wrong", 3, False)),
        (Ending("size 3\nset 1 2 5\n"), {}, ("wrong", 3, False)),
        (Ending("size 3\nset 1 2 2\n"), {}, ("wrong", 3, False)),
        (Ending("size 3\nset 0 1 2\n"), {}, ("wrong", 3, False)),
        (Ending("size 4\nset 1 2 3\n"), {}, ("wrong", 4, False)),
        (Ending("size 6\n"), {}, ("wrong", 6, False)),
        (Ending("hello\n"), {}, ("crash", 0, False)),
        (Ending("size 3\n", fault="signal 11"), {}, ("crash", 0, False)),
        (Ending("size 3\n"), {"seconds": 10.4}, ("timeout", 3, False)),
        (Ending("size 3\ntook 10.4\n"), {}, ("timeout", 3, False)),
        (Ending("size 3\nout of time\n"), {}, ("timeout", 3, False)),
        (Ending("size 3\ntook 1\n", stopped=True), {}, ("timeout", 3, False)),
        (Ending("size 3\nset 1 2 3\nsize 4\nset 1 2 3 4", stopped=True), {}, ("timeout", 4, False)),
        (Ending("", stopped=True), {"exact": False}, ("timeout", 0, False)),
        (Ending("size 2\nset 1 2\n", stopped=True), {"exact": False}, ("feasible", 2, True)),
        (Ending("size 4\n"), {"min_size": 5}, ("infeasible", 0, False)),
        (Ending("size 3\nset 1 2 3\n"), {"min_size": 5}, ("infeasible", 3, True)),
    ],
)
def test_output_and_ending_decide_the_status(ending, fields, expected):
    record = answer_to(ending, **fields)
    assert (record.status, record.size, record.verified) == expected


@pytest.mark.parametrize(
    ("printed", "seconds"),
    [
        ("0,25", 0.25),
        ("1,250", 1.25),
        ("1:04.2", 64.2),
        ("0:01:04", 64),
        ("1m4,5s", 64.5),
        ("250ms", 0.25),
        ("2.5e-1s", 0.25),
        ("soon", None),
        ("1,2,3", None),
        ("-1", None),
    ],
)
def test_a_time_is_read_rightly_or_the_run_is_refused(printed, seconds):
    record = answer_to(Ending(f"size 3\ntook {printed}\n"), seconds=70.0, cutoff=100.0)
    if seconds is None:
        assert (record.status, printed in record.message) == ("crash", True)
    else:
        assert (record.status, record.seconds) == ("optimal", pytest.approx(seconds))


def test_counts_and_times_are_read_as_programs_print_them():
    ending = Ending("size 3\nnodes 1.5e3\ntook 250,000\n")
    record = answer_to(ending, replace(PROGRAM, time_unit="us"))
    assert (record.nodes, record.seconds) == (1500, 0.25)


@pytest.mark.parametrize("file_format", ["dimacs", "edges", "nm-edges", "bin-pair"])
def test_the_graph_arrives_in_its_format_and_vertices_return_in_the_users_labels(lab, file_format):
    first = 1 if file_format == "dimacs" else 0
    text = f'echo "$1" > given; echo size 3; echo set {first} {first + 1} {first + 2}'
    lab.configure({"mine": script(text, format=file_format, vertices="set(.*)")})
    lab.run()
    [record] = lab.records()
    assert (record.status, record.vertices, record.verified) == ("optimal", [10, 20, 30], True)
    given = read_graph(lab.lines("given")[0], ReadOptions(file_format))
    assert given.content_hash == record.graph["hash"]
    assert list(given.labels) == list(range(first, first + 5))


def test_a_lie_is_wrong_even_if_the_proof_comes_later(lab):
    lab.configure({"liar": "echo size 4"})
    assert lab.run().exit_code == 0
    before = lab.files()
    result = lab.run("--solver", "liar,kplex")
    assert result.exit_code == 1
    assert "kplex proved that no solution exceeds 3" in result.stdout
    assert lab.by_solver()["liar"].status == "wrong"
    assert before.items() < lab.files().items()


def test_a_size_against_the_published_optimum_is_wrong(lab):
    lab.configure({"high": "echo size 7", "low": "echo size 5"}, instances="hamming6-4")
    assert lab.run().exit_code == 1
    assert all(r.status == "wrong" and "published" in r.message for r in lab.records())


def test_a_missing_program_is_an_error_before_the_grid_and_runs_once_it_exists(lab):
    lab.configure({"mine": script("", command=["./absent"])}, solver="kplex,mine")
    result = lab.run()
    assert (result.exit_code, "./absent" in result.stderr) == (2, True)
    program = lab.write("absent", "#!/bin/sh\r\necho size 3\n")
    assert "chmod +x" in lab.run().stderr
    program.chmod(0o755)
    assert r"needs '/bin/sh\r'" in lab.run().stderr
    assert not lab.results.exists()
    lab.write("absent", "#!/bin/sh\necho size 3\n")
    assert lab.run().exit_code == 0


def test_a_program_that_cannot_start_leaves_no_record(lab):
    lab.write("mine", "not a program").chmod(0o755)
    lab.configure({"mine": script("", command=["./mine"])})
    result = lab.run()
    assert (result.exit_code, lab.files()) == (2, {})
    assert "cannot start" in result.stderr


def test_names_are_only_text(lab):
    name = "../a b; $(touch touched) {k}"
    graph = lab.write(f"{name[3:]}.edges", "1 2\n")
    table = script("", command=["echo", "{word}", "{graph}"], param={"word": name})
    lab.configure({name: table}, instances=[str(graph)])
    lab.run()
    [record] = lab.records()
    assert (record.solver, record.instance) == (name, name[3:])
    [log] = (lab.results / "logs").iterdir()
    assert log.read_text().startswith(name)
    assert not (lab.folder / "touched").exists()


def test_a_misspelt_placeholder_is_refused(lab):
    lab.configure({"mine": script("", command=["echo", "--in={grahp}"])})
    assert "Did you mean graph" in lab.run().stderr


def test_a_scratch_folder_keeps_a_programs_files_out_of_the_users(lab):
    lab.configure({"mine": script("touch litter && echo size 3", scratch=True)})
    assert lab.run().exit_code == 0
    assert not (lab.folder / "litter").exists()


def test_programs_that_disagree_without_evidence_fail_the_grid_but_neither_is_convicted(lab):
    modest = script("echo size 2; echo set 1 2", vertices="set(.*)")
    lab.configure({"modest": modest, "bold": "echo size 3"})
    result = lab.run()
    assert (result.exit_code, "disagreement: bold" in result.stdout) == (1, True)
    assert [record.status for record in lab.records()] == ["optimal", "optimal"]
