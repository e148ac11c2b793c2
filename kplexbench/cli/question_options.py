"""The options that `solve`, `verify` and `bound` share."""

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
