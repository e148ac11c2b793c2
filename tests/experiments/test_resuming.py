"""Resuming after the limits, the files, the plans or the clocks have changed under a grid."""

import copy
import errno
import json
import os
import time
import warnings
from pathlib import Path

import pytest

import kplexbench as kb
from kplexbench.experiments.executors import local
from kplexbench.experiments.runner.leases import Leases, leased_digests
from kplexbench.results.identity import identity_of
from kplexbench.results.plan import load_plans
from tests.support.campaigns import KITE, python, record_of, script


def test_a_memout_is_redone_under_a_higher_default_but_only_once(lab, monkeypatch):
    greedy = "import time; held = b'x' * ({} << 20); time.sleep(0.2); print('size 3')"
    lab.configure({"fits": python(greedy.format(70)), "never": python(greedy.format(200))})
    lab.run("--memory", "60M")
    assert [record.status for record in lab.records()] == ["memout", "memout"]
    monkeypatch.setattr(local, "memory_share", lambda jobs: (120 << 20) // jobs)
    assert "2 to do" in lab.run("--dry-run").stdout
    lab.run()
    assert [record.status for record in lab.records()] == ["optimal", "memout"]
    monkeypatch.setattr(local, "memory_share", lambda jobs: (121 << 20) // jobs)
    for flags in ([], ["--jobs", 2]):
        assert "0 to do" in lab.run(*flags).stderr
    assert (lab.status()["pending"], len(load_plans(lab.results))) == (0, 2)


def relabelled(change):
    return "".join(f"{change(u)} {change(v)}\n" for u, v in map(str.split, KITE.splitlines()))


@pytest.mark.parametrize(("first", "gap"), [(0, 1), (1, 1), (10, 7)])
def test_records_follow_labels_that_shift_by_one_and_back(lab, first, gap):
    lab.configure({}, solver="kplex")
    seen = set()
    for start in (first, first + 1, first):
        lab.write("kite.edges", relabelled(lambda label, s=start: (int(label) // 10 - 1) * gap + s))
        assert lab.run().exit_code == 0
        [record] = lab.records()
        seen.add((record.seconds, *(label - start for label in record.vertices)))
    assert len(seen) == 1


def test_a_record_that_does_not_describe_its_labels_is_verified_instead(lab):
    lab.configure({}, solver="kplex")
    lab.run()
    [(path, content)] = lab.files().items()
    stored = json.loads(content)
    del stored["graph"]["labels"]
    path.write_text(json.dumps(stored))
    assert "0 to do" in lab.run().stderr
    lab.write("kite.edges", relabelled(lambda label: int(label) + 1))
    assert "1 to do" in lab.run().stderr
    assert sorted(lab.records()[0].vertices) == [11, 21, 31]


def test_a_run_is_redone_when_its_labels_are_no_longer_known(lab):
    lab.configure({}, solver="kplex")
    lab.run()
    before = lab.files()
    lab.write("kite.edges", relabelled(lambda label: f"v{label}"))
    assert ("1 to do" in lab.run("--dry-run").stdout, lab.files()) == (True, before)
    assert "labels have changed; redoing 1 run" in lab.run().stderr
    assert sorted(lab.records()[0].vertices) == ["v10", "v20", "v30"]
    assert [path.read_bytes() for path in lab.results.rglob("*.relabelled")] == [*before.values()]
    assert "0 to do" in lab.run().stderr


@pytest.mark.parametrize("damage", ["truncate -s 20 $1", "sed -i 's/e 1 2/e 1 5/' $1", "rm $1"])
def test_a_damaged_converted_graph_is_never_handed_to_a_solver(lab, monkeypatch, damage):
    monkeypatch.setenv("KPLEXBENCH_CACHE", str(lab.folder / "cache"))
    body = f"cksum < $1 >> seen; {damage}; cat $1 | cksum >> left; echo size 3"
    lab.configure({"mine": script(body, format="dimacs")}, seeds="1-2")
    lab.run()
    lab.run("--seeds", 3)
    seen = lab.lines("seen")
    assert (seen, seen[0] in lab.lines("left")) == ([seen[0]] * 3, False)


def places_in(value, path=()):
    yield path
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from places_in(value[key], (*path, key))


def test_no_value_in_a_plan_gives_a_traceback(lab):
    exhibit = "[[exhibit]]\nlabel = 'Table 1'\nkind = 'summary'"
    lab.configure({"mine": "echo size 3"}, exhibit, solver="kplex,mine", paper="Ours")
    lab.run()
    next(iter(lab.files())).unlink()  # so that the plan has a run to describe
    [path] = lab.results.glob("plans/*.plan")
    sound, refused = json.loads(path.read_text()), 0
    for *parents, key in filter(None, places_in(sound)):
        for value in (None, "?", -1, 10**400, float("nan"), [[]], {"a": []}):
            plan = holder = copy.deepcopy(sound)
            for parent in parents:
                holder = holder[parent]
            holder[key] = value
            path.write_text(json.dumps(plan))
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                assert kb.status(lab.results).worst_core_seconds >= 0
                if any("damaged plan" in str(each.message) for each in caught):
                    refused += 1
                elif value in ("?", -1):
                    assert lab.call("table", "results").exit_code == 0, (parents, key)
    assert refused > 300
    path.write_text(json.dumps(sound | {"graphs": []}))
    for command in ("status", "table"):
        result = lab.call(command, "results")
        assert (result.exit_code, "damaged plan" in result.stderr) == (0, True)
    lab.run()
    assert "damaged" not in lab.call("status").stderr


@pytest.mark.parametrize("skew", [-3600, 3600])
def test_leases_do_not_depend_on_this_machines_clock(tmp_path, monkeypatch, skew):
    identity, now = identity_of(record_of()), time.time
    monkeypatch.setattr(time, "time", lambda: now() + skew)
    leases, claim = Leases(tmp_path), tmp_path / "claims" / identity.digest()
    claim.write_text("another-node pid:[1] 4242:17")
    assert (leases.take(identity), leased_digests(tmp_path)) == (False, {claim.name})
    os.utime(claim, (now() - 600,) * 2)
    assert (leased_digests(tmp_path), leases.take(identity)) == (set(), True)


def test_the_last_plan_and_record_count_though_their_machines_clock_is_behind(lab):
    lab.configure({"mine": "echo size 3"})
    lab.run("--cutoff", 50)
    [before] = lab.records()
    behind = "import time; t = time.time; time.time = lambda: t() - 3600\n"
    program = f"{behind}from kplexbench import cli; cli.main()"
    lab.start("--retry", "optimal", program=program).communicate()
    assert [plan.blocks[0].cutoff for plan in load_plans(lab.results)] == [50, 60]
    assert lab.records()[0].finished > before.finished


def test_stale_handles_stop_neither_a_grid_nor_its_status(lab, monkeypatch):
    """Each file's first reading fails as on NFS, and so does every renewal and removal."""
    lab.configure({"mine": "echo size 3"}, seeds="1-2")
    lab.run("--seeds", 1)
    met, really_open, really_unlink = set(), os.open, Path.unlink

    def stale(path):
        return OSError(errno.ESTALE, os.strerror(errno.ESTALE), str(path))

    def opening(path, flags, *rest, **named):
        if flags == os.O_RDONLY and "results/" in str(path) and str(path) not in met:
            met.add(str(path))
            raise stale(path)
        return really_open(path, flags, *rest, **named)

    def unlinking(path, **named):
        really_unlink(path, **named)
        if "results/" in str(path):
            raise stale(path)

    def touching(path):
        raise stale(path)

    monkeypatch.setattr(os, "open", opening)
    monkeypatch.setattr(os, "utime", touching)
    monkeypatch.setattr(Path, "unlink", unlinking)
    monkeypatch.setattr("kplexbench.experiments.runner.leases.RENEW_SECONDS", 0)
    assert "1 done, 1 to do" in lab.run().stderr
    assert lab.run("--retry", "optimal").exit_code == 0
    met.clear()
    assert (lab.status()["done"], len(met)) == (2, 4)
