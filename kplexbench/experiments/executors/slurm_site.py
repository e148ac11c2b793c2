"""Calls to Slurm's programs: their environment, and the limits that the site reports."""

import math
import os
import re
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from kplexbench.errors import InputError
from kplexbench.values import Settings

COMMAND_SECONDS = 120.0

# These say how to reach Slurm. Its other variables describe the job that we may be inside, or are
# defaults that would override the config, hide tasks or change columns.
_KEPT = ("SLURM_CONF", "SLURM_CONF_SERVER", "SLURM_JWT")
_PREFIXES = ("SLURM_", "SLURMD_", "SBATCH_", "SRUN_", "SQUEUE_", "SINFO_", "SCANCEL_", "SCONTROL_")
# Sites set these for their users. They say where a job may run, and nothing about its shape.
_DEFAULTS = ("account", "clusters", "constraint", "partition", "qos", "reservation", "wckey")
_OWN_OPTIONS = ("job-name", "array")  # by which the tasks are found again


class Site(NamedTuple):
    array_size: int = 1001  # as Slurm ships
    job_count: float = math.inf
    seconds: float = math.inf


def sbatch_options(settings: Settings) -> Settings:
    """The `options` of `[slurm]`, over its keys, over the environment's defaults."""
    given = {name.replace("_", "-"): value for name, value in settings.get("options", {}).items()}
    if "cluster" in given:  # sbatch takes both spellings
        given["clusters"] = given.pop("cluster")
    for name in given.keys() & _OWN_OPTIONS:
        raise InputError(f"[slurm] options cannot set {name}: status and cancel depend on it")
    defaults = {name: os.environ.get(f"SBATCH_{name.upper()}") for name in _DEFAULTS}
    defaults["clusters"] = defaults["clusters"] or os.environ.get("SLURM_CLUSTERS")
    options = {name: value for name in _DEFAULTS if (value := settings.get(name, defaults[name]))}
    options |= {"requeue": not given.get("no-requeue")} | given
    return {name: value for name, value in options.items() if value is not False}


@contextmanager
def submitting_to(clusters: str) -> Iterator[None]:
    """submitit gives sbatch the environment of this process, so that has to change for a while."""
    hidden = {name: os.environ.pop(name) for name in os.environ.keys() - _environment().keys()}
    if clusters and "SLURM_CLUSTERS" in hidden:
        os.environ["SLURM_CLUSTERS"] = clusters
    try:
        yield
    finally:
        os.environ.update(hidden)


def ask_site(clusters: str, partition: str | None, timeout: float = COMMAND_SECONDS) -> Site:
    """The limits that hold on whichever of the clusters gets the job."""
    names = [""] if clusters == "all" else clusters.split(",")  # scontrol takes one at a time
    sites = [_ask_cluster(name, partition, timeout) for name in names]
    return Site(*map(min, zip(*sites, strict=True)))


def call(program: str, clusters: str, *arguments: str, timeout: float = COMMAND_SECONDS) -> str:
    """Its output. Without `clusters`, it speaks to this machine's own."""
    command = [program, *([f"--clusters={clusters}"] if clusters else []), *arguments]
    try:
        done = subprocess.run(
            command, capture_output=True, errors="replace", env=_environment(), timeout=timeout
        )
    except FileNotFoundError:
        raise InputError(f"{program} is not on PATH; Slurm needs a login node") from None
    except subprocess.TimeoutExpired:
        raise OSError(f"{program} gave no answer in {timeout:g} s") from None
    if done.returncode:
        raise OSError(f"{program} failed: {' '.join((done.stderr or done.stdout).split())}")
    return done.stdout


def _environment() -> dict[str, str]:
    return {n: v for n, v in os.environ.items() if n in _KEPT or not n.startswith(_PREFIXES)}


def _ask_cluster(cluster: str, partition: str | None, timeout: float) -> Site:
    config = call("scontrol", cluster, "show", "config", timeout=timeout)

    def number(name: str, default: int) -> int:
        found = re.search(rf"\b{name}\s*=\s*(\d+)", config, re.IGNORECASE)
        return int(found[1]) if found else default

    indices = number("MaxArraySize", Site().array_size)
    array_size = max(min(indices, number("max_array_tasks", indices)), 1)
    partitions = call("sinfo", cluster, "--noheader", "--all", "--format=%P %l", timeout=timeout)
    return Site(array_size, number("MaxJobCount", 10_000), _longest_time(partitions, partition))


def _longest_time(listing: str, partition: str | None) -> float:
    """Of the named partitions, or else of the default one."""
    limits = []
    for line in listing.splitlines():
        name, _, limit = line.partition(" ")
        if name.rstrip("*") in partition.split(",") if partition else name.endswith("*"):
            limits.append(_seconds(limit.strip()))
    return max(limits, default=math.inf)


def _seconds(limit: str) -> float:
    found = re.fullmatch(r"(?:(\d+)-)?(?:(\d+):)?(\d+):(\d+)", limit)
    if found is None:
        return math.inf
    days, hours, minutes, seconds = (int(part or 0) for part in found.groups())
    return ((days * 24 + hours) * 60 + minutes) * 60 + seconds
