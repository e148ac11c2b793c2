"""The options that say what is asked, and of whom."""

import click

from kplexbench.problems import PROBLEMS

k_option = click.option(
    "--k",
    "-k",
    type=int,
    required=True,
    help="Members that a vertex may miss, itself included; for --problem defective, missing edges.",
)
problem_option = click.option(
    "--problem",
    type=click.Choice(list(PROBLEMS), case_sensitive=False),
    help="k-plex or k-defective clique.  [default: kplex]",
)
plugin_option = click.option(
    "--plugin",
    multiple=True,
    metavar="FILE|MODULE",
    help="Load your own bounds and solvers from Python or Cython. May be repeated.",
)
param_option = click.option(
    "--param",
    multiple=True,
    metavar="NAME=VALUE",
    help="Set a parameter of a solver or a bound; `kplexbench solvers NAME` lists them.",
)
containing_option = click.option(
    "--containing",
    metavar="3,7",
    help="Only solutions that hold all these vertices, in the graph's own labels.",
)
