"""`kplexbench cancel`"""

import time
from pathlib import Path

import click

from kplexbench.errors import InputError
from kplexbench.experiments.executors.slurm_queue import cancel_tasks, queued_tasks
from kplexbench.wording import counted

_PATIENCE_SECONDS = 60


@click.command("cancel")
@click.argument("directory", default="results", type=click.Path(path_type=Path))
def command(directory: Path) -> None:
    """Cancel the Slurm tasks of DIRECTORY. Finished runs stay, and `run` submits the rest again."""
    if not directory.is_dir():
        raise InputError(f"{directory} is not a directory of results")
    tasks = queued_tasks(directory)
    cancel_tasks(tasks)
    # Until a task has left the queue, `run` takes its runs for queued.
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while tasks and queued_tasks(directory) and time.monotonic() < deadline:
        time.sleep(1)
    click.echo(f"Cancelled {counted(len(tasks), 'Slurm task')}.")
