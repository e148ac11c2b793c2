import json

import pytest

from kplexbench.catalog.download.sources import public_sources
from kplexbench.catalog.entries import all_entries, all_sets, find_entry
from kplexbench.catalog.resolve import load_graph, resolve_instances
from kplexbench.errors import InputError
from tests.support.commands import kplexbench
from tests.support.reference import REFERENCE, needs_reference


def names(*specs):
    return [instance.name for instance in resolve_instances(specs)]


def test_the_sets_have_the_sizes_of_the_literature():
    sizes = {name: len(benchmark.entries) for name, benchmark in all_sets().items()}
    expected = {"dimacs2": 80, "realworld": 139, "facebook": 114, "dimacs10": 84, "bhoslib": 41}
    expected |= {"snap-dimacs10": 43, "dimacs2-generated": 24, "mcclosky-hicks": 43}
    assert sizes.items() >= expected.items()


def test_every_graph_can_be_named_and_had():
    for entry in all_entries():
        assert find_entry(entry.name) is entry
        assert bool(entry.recipe) != bool(public_sources(entry))
        assert all_sets()[entry.sets[0]].kind == "main"
    places = {(entry.sets[0], entry.name.lower()) for entry in all_entries()}
    assert len(places) == len(all_entries())  # on a file system that ignores case, too


def test_the_starter_set_needs_no_download():
    assert all(instance.entry.recipe for instance in resolve_instances(["starter"]))


@pytest.mark.parametrize(
    ("spelling", "name"),
    [
        ("brock200-2", "brock200_2"),
        ("C125-9", "C125.9"),
        ("mann-a27", "MANN_a27"),
        ("p-hat300-1", "p_hat300-1"),
        ("san200-0-7-1", "san200_0.7_1"),
        ("ERDOS-97-1", "ERDOS971"),
        ("Wiki-Vote", "wiki-Vote"),
        ("web_Google", "web-Google"),
        ("web-google", "web-google"),
        ("web-BerkStan", "web-BerkStan"),
    ],
)
def test_the_papers_spellings_resolve(spelling, name):
    assert names(spelling) == [name]


def test_graphs_that_differ_only_by_case_stay_apart():
    assert len(names("web-google", "web-Google", "ca-GrQc", "CA-GrQc")) == 4
    with pytest.raises(InputError, match=r"web-google \(realworld.* or web-Google \(snap"):
        names("WEB-GOOGLE")


@pytest.mark.parametrize(
    ("spec", "advice"),
    [
        ("brock200_9", "Did you mean brock200_"),
        ("facebok", "Did you mean facebook"),
        ("no/such.clq", "no such file"),
        ("nothing*", "matches"),
        ("~nobody-of-that-name", "unknown instance"),
        ("x" * 5000, "unknown instance"),
        ("", "unknown instance"),
    ],
    ids=lambda text: text[:20],
)
def test_an_unknown_name_is_explained(spec, advice):
    with pytest.raises(InputError, match=advice):
        names(spec)


def test_a_graph_comes_once_with_the_sets_that_it_was_asked_for_through():
    instances = resolve_instances(["facebook", "realworld"])
    assert len(instances) == 114 + 139 - 18
    assert {i.name: i.sets for i in instances}["socfb-MIT"] == ("facebook", "realworld")
    assert resolve_instances(["hamming6-4"])[0].sets == ("dimacs2",)
    assert names("brock200-*") == [f"brock200_{number}" for number in (1, 2, 3, 4)]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = "a.clq b.1.txt.gz more/a.clq pair/b_degree.bin pair/b_adj.bin README.md .git/config"
    for name in files.split():
        (tmp_path / "mine" / name).parent.mkdir(exist_ok=True, parents=True)
        (tmp_path / "mine" / name).write_text("1 2\n")
    (tmp_path / "mine/more/loop").symlink_to(tmp_path / "mine")
    return tmp_path / "mine"


def test_directories_and_globs_give_their_graph_files(folder):
    assert names("mine") == ["a", "b.1", "a", "pair"]
    assert {instance.sets for instance in resolve_instances(["mine/"])} == {("mine",)}
    assert names("mine/*.*", str(folder / "a.clq"), "mine/pair") == ["a", "b.1", "pair"]


def test_a_file_hides_a_catalog_name_but_a_directory_does_not(folder):
    (folder.parent / "keller4").write_text("1 2\n")
    (folder.parent / "starter").mkdir()
    assert load_graph("keller4").edge_count == 1
    assert "hamming6-4" in names("starter")
    with pytest.raises(InputError, match="holds no graph"):
        names("./starter")
    with pytest.raises(InputError, match="is a set"):
        load_graph("starter")


@needs_reference
def test_namesakes_in_one_directory_are_told_apart(monkeypatch):
    monkeypatch.setenv("KPLEXBENCH_GRAPHS", str(REFERENCE / "graphs"))
    assert [load_graph(name).edge_count for name in ("ca-GrQc", "CA-GrQc")] == [13422, 14484]


@pytest.mark.parametrize(
    ("file", "present"),
    [("email-enron", [True, False]), ("Email-Enron", [False, True]), ("EMAIL-ENRON", [False] * 2)],
)
def test_a_namesakes_file_does_not_make_a_graph_present(tmp_path, monkeypatch, file, present):
    (tmp_path / f"{file}.mtx").touch()
    monkeypatch.setenv("KPLEXBENCH_GRAPHS", str(tmp_path))
    assert [i.is_here for i in resolve_instances(["email-enron", "email-Enron"])] == present


def test_the_listing_says_which_subsets_are_inferred():
    lines = {line.split()[0]: line for line in kplexbench("instances").stdout.splitlines()}
    assert lines["dimacs2"].split()[1:3] == ["80", "24"]
    assert "inferred" in lines["kdclub-snap-dimacs10"]
    assert "substitute" in kplexbench("instances", "kdclub-dimacs2").stdout


def test_the_listing_shows_size_density_presence_and_values():
    rows = kplexbench("instances", "brock200_2,keller4").stdout.splitlines()
    assert rows[1].split()[:7] == ["brock200_2", "200", "9,876", "0.496", "no", "1:12", "2:13"]
    assert "McClosky and Hicks" in kplexbench("instances", "brock200_2").stdout
    [facts] = json.loads(kplexbench("instances", "keller4", "--json").stdout)
    assert (facts["edges"], facts["here"], facts["known"][0]["lower"]) == (9435, True, 11)
