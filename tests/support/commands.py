"""Runs the command line in this process."""

from click.testing import CliRunner

from kplexbench.cli import cli


def kplexbench(*arguments, status=0, **options):
    """The result, with `stdout` and `stderr`, of a command that ends with this exit status."""
    words = [str(argument) for argument in arguments]
    result = CliRunner().invoke(cli, words, catch_exceptions=False, **options)
    assert result.exit_code == status, result.output
    return result
