"""The command line. Each command is the `command` of the module with its name."""

import gc
import os
import sys
from importlib import import_module
from typing import Any, NoReturn

import click

from kplexbench.advice import for_the_command_line
from kplexbench.cli.printing import print_in_any_locale, printing_warnings
from kplexbench.errors import InputError, PluginError, unknown_name
from kplexbench.resources import ONE_BLAS_THREAD

# The summaries live here so that `--help` imports no command.
_COMMANDS = {
    "solve": "Find a maximum k-plex or k-defective clique of one graph.",
    "enumerate": "List or count all the maximal ones from a minimum size.",
    "verify": "Check a solution against a graph.",
    "bound": "Compute the papers' upper bounds.",
    "info": "Describe a graph.",
    "convert": "Write a graph in another format.",
    "run": "Run a grid of experiments, or resume it.",
    "status": "Show how far a grid has come.",
    "cancel": "Cancel a grid's Slurm tasks.",
    "table": "Print tables of results.",
    "plot": "Draw every figure that the results support.",
    "report": "Write the results as one HTML page.",
    "compare": "Show what changed between two result directories.",
    "cite": "Print BibTeX for the solvers and graphs of some results.",
    "export": "Copy results for double-blind review.",
    "regress": "Check search-tree sizes against the baseline.",
    "check": "Test a plug-in's bounds and solvers against enumeration.",
    "tightness": "Score bounds on the nodes of a real search.",
    "solvers": "List the solvers.",
    "instances": "List the benchmark sets and their graphs.",
    "fetch": "Download benchmark graphs.",
    "cache": "Show the cache's size, or clear it.",
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in _COMMANDS:
            command: click.Command = import_module(f"kplexbench.cli.{cmd_name}").command
            return command
        if ctx.resilient_parsing:
            return None
        raise unknown_name("command", cmd_name, _COMMANDS, "`kplexbench --help` lists them all.")

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(_COMMANDS.items()))

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with for_the_command_line(), printing_warnings():
                return super().invoke(ctx)
        except InputError as error:
            _fail(str(error), 2)
        except PluginError as error:
            _fail(str(error), 1)
        except click.UsageError as error:
            command = (error.ctx or ctx).command_path
            _fail(f"{error.format_message()}\nSee `{command} --help`.", 2)
        except BrokenPipeError:
            raise  # click ends quietly
        except OSError as error:
            _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error), 1)
        except MemoryError as error:
            _fail(f"out of memory. {error}", 1)
        except KeyboardInterrupt:
            sys.exit(130)


def _fail(message: str, status: int) -> NoReturn:
    click.echo(f"Error: {message}", err=True)
    sys.exit(status)


def _print_version(ctx: click.Context, _: click.Parameter, wanted: bool) -> None:
    if wanted:
        from kplexbench.provenance import describe_build, fingerprint_of

        try:
            build = describe_build(fingerprint_of())
        except InputError as error:
            _fail(str(error), 2)
        click.echo("kplexbench {version} ({isa} build {fingerprint})".format(**build))
        ctx.exit()


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_print_version,
    help="Show the version and the instruction set in use.",
)
def cli() -> None:
    """Solvers, benchmark graphs and experiments for maximum k-plex and k-defective clique."""


def main() -> None:
    os.environ.update(ONE_BLAS_THREAD | dict(os.environ))
    # Records hold no cycles, and scanning them again and again doubles the time to read them.
    gc.set_threshold(1_000_000)
    print_in_any_locale()
    cli(prog_name="kplexbench")
