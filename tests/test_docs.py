"""The docs' commands and examples work.

A page's blocks run in order in an empty directory:

    ```python   Joined into one program, which runs last. If its first line is `# NAME.py`, saved.
    ```cython   Saved, if its first line is `# NAME.pyx`.
    ```sh       Each line that calls kplexbench, printf or echo. It may end in `# exits with 1`.
    ```toml     Saved, if its first line is `# NAME.toml`.
    ```bash     Not run: it needs a network, a cluster, a user's files or a long time. Its commands
                and options must exist.
"""

import os
import re
import shlex
import subprocess
import sys
import textwrap
from pathlib import Path

import click
import pytest

from kplexbench.catalog.entries import all_sets
from kplexbench.cli import cli
from kplexbench.solvers.registry import all_bounds, all_solvers

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "instances/README.md", *sorted(ROOT.glob("docs/**/*.md"))]
BLOCK = re.compile(r"^ *```(\w*)\n(.*?)^ *```", re.DOTALL | re.MULTILINE)
RUNNABLE = re.compile(r"(\w+=\S+ +)*(kplexbench|printf|echo) ")

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def read(page):
    return page.read_text(encoding="utf-8")


def commands_of(block):
    joined = block.replace("\\\n", " ").replace(".venv/bin/kplexbench", "kplexbench")
    return [line.strip() for line in joined.splitlines()]


def run(command, folder, status=0):
    environment = os.environ | {"PYTHON": sys.executable}
    result = subprocess.run(
        command, cwd=folder, env=environment, capture_output=True, text=True, timeout=600
    )
    assert result.returncode == status, f"{command[-1]}\n{result.stdout[-999:]}{result.stderr}"


def run_line(line, folder):
    status = re.search(r"# exits with (\d+)", line)
    script = 'kplexbench() { "$PYTHON" -m kplexbench "$@"; }\n' + line
    run(["bash", "-c", script], folder, int(status[1]) if status else 0)


@pytest.mark.manual
@each_page
def test_the_examples_run(page, tmp_path):
    program = ""
    for language, block in BLOCK.findall(read(page)):
        if name := re.match(r" *# (\S+\.(toml|pyx?))\n", block):
            (tmp_path / name[1]).write_text(block, encoding="utf-8")
        elif language == "python":
            program += textwrap.dedent(block)
        elif language == "sh":
            for line in filter(RUNNABLE.match, commands_of(block)):
                run_line(line, tmp_path)
    if program:
        run([sys.executable, "-c", program], tmp_path)


@each_page
def test_the_commands_that_cannot_run_here_exist_with_their_options(page):
    blocks = [block for language, block in BLOCK.findall(read(page)) if language == "bash"]
    for line in commands_of("\n".join(blocks)):
        for name, rest in re.findall(r"(?:^|\s)kplexbench ([a-z]+)([^|;&]*)", line.split(" #")[0]):
            context = click.Context(cli)
            parameters = cli.get_command(context, name).get_params(context)
            known = {word for p in parameters for word in (*p.opts, *p.secondary_opts)}
            used = {word.partition("=")[0] for word in shlex.split(rest) if word.startswith("--")}
            assert used <= known, line


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", read(page)), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each_page
def test_the_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([^:)#]*)#?([^:)]*)\)", BLOCK.sub("", read(page))):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors_of(target), f"{file}#{anchor}"


def test_the_table_of_solvers_is_the_registrys():
    bounds = {bound.name for bound in all_bounds()}
    composed = tuple(f"{first}-" for first in ("root", *bounds))
    solvers = {solver.name for solver in all_solvers() if not solver.name.startswith(composed)}
    rows = re.findall(r"^\| \[.*", read(ROOT / "docs/solvers/README.md"), re.MULTILINE)
    assert set(re.findall(r"`(.*?)`", "".join(rows))) == solvers | bounds


def test_every_command_and_set_is_listed():
    commands, graphs = read(ROOT / "docs/commands.md"), read(ROOT / "docs/graphs.md")
    for name in cli.list_commands(click.Context(cli)):
        assert f"\n| `{name}" in commands
    for name, benchmark in all_sets().items():
        assert f"\n| `{name}` | {len(benchmark.entries)} |" in graphs
