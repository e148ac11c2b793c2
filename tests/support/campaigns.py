"""A scratch folder in which tests run grids, in this process or as a real command."""

import json
import subprocess
import sys
import time

from kplexbench.experiments.runner import process_tree
from kplexbench.results.record import Record
from kplexbench.results.store import load_records
from tests.support.commands import invoke

# A triangle with a tail: its largest clique and its largest 2-plex are both {10, 20, 30}.
KITE = "10 20\n20 30\n10 30\n30 40\n40 50\n"


class Lab:
    def __init__(self, folder):
        self.folder, self.results = folder, folder / "results"
        self._started = []
        self.write("kite.edges", KITE)

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        return path

    def configure(self, solvers, tail="", **top):
        """Write grid.toml, with a shell script or a table for each external solver."""
        lines = _assignments({"k": 2, "instances": "kite.edges", "cutoff": 60} | top)
        for name, given in solvers.items():
            table = script(given) if isinstance(given, str) else given
            lines += [f"[solvers.{json.dumps(name)}]", *_assignments(table)]
        self.write("grid.toml", "\n".join([*lines, tail]))

    def call(self, *arguments):
        return invoke(*arguments)

    def run(self, *flags):
        return self.call("run", "grid.toml", *flags)

    def start(self, *flags, program=None, **options):
        start = ["-c", program] if program else ["-m", "kplexbench"]
        command = [sys.executable, *start, "run", "grid.toml", *map(str, flags)]
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        self._started.append(subprocess.Popen(command, cwd=self.folder, **streams | options))
        return self._started[-1]

    def close(self):
        for process in self._started:
            process.kill()
            process.communicate()

    def records(self):
        return load_records(self.results)

    def by_solver(self):
        return {record.solver: record for record in self.records()}

    def files(self):
        return {path: path.read_bytes() for path in self.results.glob("runs/*/*.json")}

    def status(self):
        return json.loads(self.call("status", self.results, "--json").stdout)

    def lines(self, name):
        path = self.folder / name
        return path.read_text().splitlines() if path.exists() else []

    def pids(self, count=1):
        """Those that solvers have appended to the file `pids`, once there are enough."""
        wait_until(lambda: len(self.lines("pids")) >= count)
        return [int(line) for line in self.lines("pids")]


def script(text, **table):
    """A solver's table. The shell script gets the graph, k, seed and cutoff as $1 to $4."""
    command = ["sh", "-c", text, "solver", "{graph}", "{k}", "{seed}", "{cutoff}"]
    return {"problem": "kplex", "command": command, "size": r"size (\d+)"} | table


def python(code, **table):
    return script("", command=[sys.executable, "-ISc", code], **table)


def record_of(**fields):
    usual = {"instance": "g", "problem": "kplex", "solver": "a", "k": 2, "status": "optimal"}
    return Record(**usual | {"cutoff": 10.0, "graph": {"hash": "0"}} | fields)


def is_alive(pid):
    process = process_tree.inspect(pid)
    return process is not None and process.alive


def wait_until(condition, seconds=120, pause=0.01):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(pause)


def _assignments(table):
    return [f"{key} = {_toml(value)}" for key, value in table.items()]


def _toml(value):
    return f"{{{', '.join(_assignments(value))}}}" if isinstance(value, dict) else json.dumps(value)
