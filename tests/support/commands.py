"""Runs the command line in this process."""

from click.testing import CliRunner

from kplexbench.cli import cli


def invoke(*arguments, **options):
    """The result, with `stdout`, `stderr` and `exit_code`."""
    words = [str(argument) for argument in arguments]
    return CliRunner().invoke(cli, words, catch_exceptions=False, **options)


def kplexbench(*arguments, status=0, **options):
    """The result of a command that ends with this exit status."""
    result = invoke(*arguments, **options)
    assert result.exit_code == status, result.output
    return result
