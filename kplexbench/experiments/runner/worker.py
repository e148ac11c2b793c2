"""A long-lived process that forks one child per run, so that no run pays for Python's start.

It has a session of its own and so survives whatever ends the runner, for just long enough to end
the run's processes. The runner's end of the connection closing is its order to do so.
"""

import gc
import os
import pkgutil
import signal
import sys
from importlib import import_module
from multiprocessing.connection import Connection
from typing import NoReturn

from kplexbench import _core
from kplexbench.errors import InputError
from kplexbench.experiments.runner.isolation import STOP_SIGNALS, AbandonedError, Isolator
from kplexbench.experiments.runner.measuring import measure
from kplexbench.provenance import describe_machine
from kplexbench.solvers.registry import all_solvers


def serve(descriptor: int) -> None:
    for number in STOP_SIGNALS:
        signal.signal(number, _stop)
    os.set_inheritable(descriptor, False)
    runner = Connection(descriptor)
    isolator = Isolator(runner)
    _preload()
    try:
        while True:
            request = runner.recv()
            try:
                runner.send(measure(isolator, request))
            except (InputError, OSError) as error:
                runner.send(error)
    except (EOFError, ConnectionError, AbandonedError):
        return


def _preload() -> None:
    """Do once what every child would otherwise do on its own clock."""
    for module in pkgutil.iter_modules(_core.__path__):
        if not module.ispkg:
            import_module(f"{_core.__name__}.{module.name}")
    all_solvers()
    describe_machine()
    gc.freeze()


def _stop(number: int, _: object) -> NoReturn:
    for each in STOP_SIGNALS:
        signal.signal(each, signal.SIG_IGN)  # nothing may interrupt the clearing up
    sys.exit(128 + number)
