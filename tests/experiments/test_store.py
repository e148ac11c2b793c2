import re
import shutil
from pathlib import Path

import pytest

from kplexbench.errors import InputError, KplexbenchWarning
from kplexbench.results import encoding
from kplexbench.results.identity import identity_of
from kplexbench.results.plan import load_plans, planned_runs
from kplexbench.results.store import load_records, read_directory, save_record
from tests.support.campaigns import record_of

FORMAT_1 = Path(__file__).parent / "format-1"


def statuses(directory, *records):
    for record in records:
        save_record(directory, record)
    return [record.status for record in load_records(directory)]


def test_a_record_comes_back_as_it_was_saved(tmp_path):
    record = record_of(vertices=[1, "é", 2**70], improvements=[(0.1, 3)], parameters={"a": True})
    save_record(tmp_path, record)
    assert load_records(tmp_path) == [record]


def test_a_directory_of_format_1_still_opens_and_still_matches_its_plan():
    """These files are frozen. A change of format adds a migration and another sample."""
    built_in, external = load_records(FORMAT_1)
    assert (built_in.solver, built_in.status, built_in.size) == ("kplex", "optimal", 3)
    assert (built_in.vertices, built_in.verified) == ([10, 20, 30], True)
    assert (external.solver, external.status, external.external) == ("mine", "crash", True)
    identities = {identity_of(built_in), identity_of(external)}
    assert planned_runs(load_plans(FORMAT_1)).keys() == identities
    names = {path.name.partition("-")[0] for path in FORMAT_1.glob("runs/*/*.json")}
    assert names == {identity.digest() for identity in identities}


def test_an_older_format_passes_through_each_migration(monkeypatch):
    monkeypatch.setattr(encoding, "FORMAT_VERSION", 3)
    steps = {n: lambda old, n=n: old | {"message": old["message"] + str(n)} for n in (1, 2)}
    monkeypatch.setattr(encoding, "_MIGRATIONS", steps)
    record = encoding.decode(vars(record_of()))
    assert (record.format_version, record.message) == (3, "12")


def test_a_newer_format_is_refused_and_not_taken_for_damage(tmp_path):
    save_record(tmp_path, record_of(format_version=99))
    with pytest.raises(InputError, match="install a newer one"):
        load_records(tmp_path)


def test_a_field_from_a_later_release_is_ignored():
    assert encoding.decode(vars(record_of()) | {"novelty": 1}) == record_of()


@pytest.mark.parametrize(
    "damage",
    [
        lambda good: b"",
        lambda good: good[: len(good) // 2],
        lambda good: bytes(len(good)),
        lambda good: b"\xff" + good,
        lambda good: b"[]",
        lambda good: good + b"," + good,
        lambda good: b'{"format_version": 1}',
        lambda good: good.replace(b'"optimal"', b'"optimbl"'),
        lambda good: good.replace(b'"k": 2', b'"k": "2"'),
        lambda good: good.replace(b'"improvements": []', b'"improvements": [1]'),
    ],
)
def test_a_damaged_file_is_reported_and_the_others_load(tmp_path, damage):
    path = save_record(tmp_path, record_of())
    path.write_bytes(damage(path.read_bytes()))
    with pytest.warns(KplexbenchWarning, match=re.escape(f"damaged record {path}")):
        assert statuses(tmp_path, record_of(k=3)) == ["optimal"]


@pytest.mark.parametrize(
    "change",
    [
        {"graph": {"hash": "1"}},
        {"solver": "b"},
        {"parameters": {"a": 1}},
        {"k": 3},
        {"seed": 2},
        {"threads": 2},
        {"min_size": 3},
    ],
)
def test_each_part_of_the_identity_makes_another_run(tmp_path, change):
    assert len(statuses(tmp_path, record_of(), record_of(**change))) == 2


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("weaker", "stronger"),
    [
        ({"status": "timeout", "finished": 2}, {"cutoff": 100, "finished": 1}),
        ({"status": "timeout", "finished": 2}, {"status": "timeout", "cutoff": 100}),
        ({"status": "crash", "finished": 2}, {"finished": 1}),
        ({"finished": 1}, {"finished": 2}),
    ],
)
def test_copying_directories_together_keeps_the_more_telling_record(
    tmp_path, weaker, stronger, order
):
    for name, fields in (("a", weaker), ("b", stronger))[::order]:
        save_record(tmp_path / name, record_of(**fields))
        shutil.copytree(tmp_path / name, tmp_path / "merged", dirs_exist_ok=True)
    assert load_records(tmp_path / "merged") == [record_of(**stronger)]


def test_a_retry_under_a_lower_cutoff_does_not_cost_the_answer(tmp_path):
    assert statuses(tmp_path, record_of(), record_of(status="timeout", cutoff=1)) == ["optimal"]


PROOF = {"size": 5, "upper_bound": 5, "verified": True}


@pytest.mark.parametrize(
    ("claim", "verdicts"),
    [
        ({"size": 5, "upper_bound": 5}, ["optimal", "optimal"]),
        ({"size": 6, "upper_bound": 6}, ["optimal", "wrong"]),
        ({"size": 4, "upper_bound": 4}, ["optimal", "wrong"]),
        ({"size": 4, "status": "feasible"}, ["optimal", "feasible"]),
        ({"status": "infeasible", "upper_bound": 2}, ["optimal", "wrong"]),
        ({"size": 6, "upper_bound": 6, "verified": True}, ["wrong", "optimal"]),
        ({"size": 6, "upper_bound": 6, "k": 3}, ["optimal", "optimal"]),
        ({"size": 6, "upper_bound": 6, "problem": "defective"}, ["optimal", "optimal"]),
    ],
)
def test_a_claim_that_the_directory_refutes_is_wrong(tmp_path, claim, verdicts):
    assert (
        statuses(tmp_path, record_of(solver="b", external=True, **claim), record_of(**PROOF))
        == verdicts
    )


def test_a_half_written_file_is_neither_a_record_nor_damage(tmp_path):
    save_record(tmp_path, record_of()).with_name(".0123.tmp").write_text('{"inst')
    contents = read_directory(tmp_path)
    assert (len(contents.records), contents.damaged) == (1, {})
