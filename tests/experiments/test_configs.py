import pytest

from kplexbench import values
from kplexbench.config_files import packaged_configs
from kplexbench.experiments.config import load_config
from kplexbench.experiments.grid import draft_plan
from kplexbench.wording import format_numbers
from tests.support.campaigns import script

PAPER = """
solver = ["kplex", "mkp", "lb1"]
bound = ["pub", "relaxpub"]
k = "2-3"
cutoff = "1m"
instances = "kite.edges"

[[grid]]
name = "bounds"
min_size = "paper"

[[grid]]
name = "defective"
solver = "KD-Club"
k = [0, 1]
cutoff = 7

[solvers.lb1]
cutoff = 5
"""


def blocks_of(path, **flags):
    config = load_config(str(path))
    config.override(flags)
    return {block.solver.name: block for block, _ in draft_plan(config, {}).parts}


def test_sub_grids_inherit_from_the_top_and_a_solver_has_its_own_cutoff(lab):
    blocks = blocks_of(lab.write("paper.toml", PAPER))
    assert {name: (b.ks, b.cutoff, b.min_size) for name, b in blocks.items()} == {
        "kplex": ([2, 3], 60, "paper"),
        "relaxpub-kplex": ([2, 3], 60, "paper"),
        "pub-mkp": ([2, 3], 60, "paper"),
        "relaxpub-mkp": ([2, 3], 60, "paper"),
        "lb1": ([2, 3], 5, "paper"),
        "kdclub": ([0, 1], 7, 0),
    }


def test_a_flag_overrides_its_key_at_every_level(lab):
    blocks = blocks_of(lab.write("paper.toml", PAPER), cutoff="2", k="4")
    assert {(block.cutoff, *block.ks) for block in blocks.values()} == {(2, 4)}


def test_one_sub_grid_can_be_chosen(lab):
    lab.write("grid.toml", PAPER)
    shown = lab.run("--grid", "defective", "--dry-run").stdout
    assert "2 runs: 0 done, 2 to do" in shown
    assert "kplex " not in shown


def test_two_names_of_one_solver_run_once(lab):
    lab.configure({}, solver=["kplex", "PUB-KPLEX"])
    assert list(blocks_of("grid.toml")) == ["kplex"]


def test_parameters_go_from_the_grid_to_the_table_to_the_flag(lab):
    own = {"mine": script("", param={"a": 1, "b": 1}), "twin": {"base": "mine", "param": {"b": 2}}}
    lab.configure(own, solver="mine,twin,lb1")
    blocks = blocks_of("grid.toml", param={"a": "3"})
    taken = {n: [b.solver.parameters.get(key) for key in "ab"] for n, b in blocks.items()}
    assert taken == {"mine": ["3", 1], "twin": ["3", 2], "lb1": [None, None]}


def test_a_variant_of_a_host_is_crossed_under_its_own_name(lab):
    lab.configure({"mine": {"base": "kplex", "cutoff": 3}}, bound="pub,gcb")
    found = {name: (b.solver.base, b.cutoff) for name, b in blocks_of("grid.toml").items()}
    assert found == {"mine": ("kplex", 3), "gcb-mine": ("gcb-kplex", 3)}


def test_paths_in_a_config_start_at_its_folder(lab):
    lab.write("far [away]/graphs/path.edges", "1 2\n2 3\n")
    text = 'solver = "lb1"\nk = 2\ninstances = "graphs/*.edges"\nout = "mine"'
    assert lab.call("run", lab.write("far [away]/c.toml", text)).exit_code == 0
    assert len(list(lab.folder.glob("far*/mine/runs/*/*.json"))) == 1


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_a_config_reads_the_same_however_it_was_saved(lab, encoding, line_end):
    text = 'description = "Erdös"\n' + PAPER
    (lab.folder / "saved.toml").write_bytes(text.replace("\n", line_end).encode(encoding))
    assert blocks_of("saved.toml") == blocks_of(lab.write("clean.toml", text))
    assert load_config("saved.toml").top["description"] == "Erdös"


@pytest.mark.parametrize(
    ("text", "flags", "words"),
    [
        ("cutof = 3", [], "Did you mean cutoff"),
        ("[[grid]]\njobs = 2", [], "[[grid]] 1: unknown key 'jobs'"),
        ("[slurm]\npartion = 'a'", [], "Did you mean partition"),
        ("solvers = ['kplex']", [], "is `solver`"),
        ("seeds = 1-3", [], "line 1"),
        ("cutoff = true", [], "positive number"),
        ('[solvers.a]\nsize = "\\d"', [], "single quotes"),
        ("[solvers.a]\ncommand = './a {graph}'", [], "no shell"),
        ("[solvers.a]\nsize = 'size'", [], "one group"),
        ("[solvers.a]\ncommand = ['sh']", ["--solver", "a"], "needs `problem`"),
        ("[solvers.a]\nbase = 'b'\n[solvers.b]\nbase = 'a'", [], "its own base"),
        ("[solvers.kplex]\ncommand = ['sh']", [], "a name of its own"),
        ("[solvers.kplx]\ncutoff = 1", [], "Did you mean kplex"),
        ("[solvers.kplex]\nparam = {nope = 1}", [], "unknown parameter 'nope'"),
        ("", ["--solver", "relaxpub-kplx"], "Did you mean relaxpub-kplex"),
        ("", ["--bound", "relaxpb"], "Did you mean relaxpub"),
        ("", ["--instances", "startr"], "Did you mean starter"),
        ("", ["--k", "0"], "k ≥ 1"),
        ("", ["--k", "5-2"], "as in 2-5"),
        ("", ["--k", "2.5"], "whole numbers"),
        ("", ["--seeds", "1-99999999999"], "at most"),
        ("", ["--cutoff", "nan"], "--cutoff is 'nan'"),
        ("", ["--cutoff", "0"], "positive"),
        ("", ["--memory", "8"], "with its unit"),
        ("", ["--jobs", "0"], "from 1 up"),
        ("", ["--param", "steps"], "a name, = and a value"),
        ("", ["--param", "nope=1"], "unknown parameter"),
        ("", ["--retry", "crashed"], "one of"),
        ("", ["--out", "kite.edges/x"], "no writable directory"),
        ("", ["--instances", "kite.edges,grid.toml"], "grid.toml"),
        ("", ["--detach"], "--executor slurm"),
    ],
)
def test_bad_input_is_refused_with_its_cause_before_any_run(lab, text, flags, words):
    lab.write("grid.toml", text)
    usual = {"--solver": "kplex", "--k": "2", "--instances": "kite.edges"}
    result = lab.run(*flags, *(w for pair in usual.items() if pair[0] not in flags for w in pair))
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr
    assert not lab.results.exists()


def test_a_misspelt_config_suggests_a_packaged_one(lab):
    assert "external/kpex" in lab.call("run", "external/kpx").stderr


@pytest.mark.parametrize("name", [n for n in packaged_configs() if n.startswith("external/")])
def test_a_packaged_peer_needs_only_the_path_of_its_program(lab, name):
    for solver in load_config(name).solvers:
        flags = ["--solver", solver, "--k", "2", "--instances", "kite.edges", "--dry-run"]
        assert f"--program {solver}=PATH" in lab.call("run", *flags).stderr
        assert lab.call("run", *flags, "--program", f"{solver}=/bin/sh").exit_code == 0


def test_lists_ranges_and_units():
    assert values.numbers("2-4, 10,3") == values.numbers([2, "3-4", 10]) == [2, 3, 4, 10]
    assert format_numbers([2, 3, 4, 10]) == "2-4,10"
    assert [values.duration(given) for given in (0.5, "90s", "30m", "3 h")] == [
        0.5,
        90,
        1800,
        10800,
    ]
