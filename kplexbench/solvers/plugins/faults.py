"""A plug-in's exception, with the traceback of the user's own code."""

import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from kplexbench.errors import PluginError

_OURS = (str(Path(__file__).parents[2]), "cython_ext/", "<frozen ")


def users_traceback(error: BaseException) -> str:
    summary = traceback.TracebackException.from_exception(error)
    while summary.stack and summary.stack[0].filename.startswith(_OURS):
        del summary.stack[0]
    return "".join(summary.format()).strip()


@contextmanager
def blaming(name: str) -> Iterator[None]:
    """A shortage of memory stays what it is, and so becomes a memout."""
    try:
        yield
    except (MemoryError, PluginError):
        raise
    except (Exception, SystemExit) as error:
        raise PluginError(f"the plug-in {name} failed.\n{users_traceback(error)}") from error
