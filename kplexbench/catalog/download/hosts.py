"""HTTP requests, and what they have taught us about each host. Only this module opens connections.

A set of graphs asks a few hosts for many files, so a bad host must cost its wait only once.
"""

import math
import time
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from email.utils import parsedate_to_datetime
from urllib.parse import urlsplit

import requests
from urllib3.exceptions import HTTPError, MaxRetryError

from kplexbench.errors import InputError
from kplexbench.wording import format_duration

TIMEOUT = (10.0, 30.0)  # seconds to connect, and between bytes
LONGEST_PAUSE = 120.0  # seconds that a server may ask us to wait
SILENT = "the server did not answer in time"
_MOST_REDIRECTS = 10
_MOST_FAILURES = 3  # of different URLs in a row, on a host that is there
_PASSING_STATUSES = (408, 425, 429, 500, 502, 503, 504)


class PassingError(InputError):
    """A fault that another try may not meet. The host is the one at fault, after any redirects."""

    def __init__(self, cause: str, url: str) -> None:
        super().__init__(cause)
        self.host = host_of(url)


class StatusError(InputError):
    """The server's last word on a request."""


@dataclass
class _Host:
    has_answered: bool = False
    failures: int = 0
    verdict: str = ""  # why it is asked no more
    ready_at: float = 0.0  # on the monotonic clock


class Hosts:
    def __init__(self) -> None:
        self._known: defaultdict[str, _Host] = defaultdict(_Host)

    def get(self, url: str, headers: dict[str, str]) -> requests.Response:
        """A successful response whose body is unread. Redirects are followed one by one."""
        for _ in range(_MOST_REDIRECTS):
            response = self._request(url, headers)
            if response.ok and response.next is None:
                return response
            response.close()
            if response.next is None:
                raise self._refusal(response)
            url = str(response.next.url)
        raise InputError("it redirects without end")

    def note_failure(self, error: PassingError) -> None:
        """Of a URL that has had all its tries."""
        host = self._known[error.host]
        host.failures += 1
        if not host.has_answered or host.failures >= _MOST_FAILURES:
            host.verdict = f"{error} (for an earlier file; not asked again)"

    def note_success(self, url: str) -> None:
        self._known[host_of(url)].failures = 0

    def silent(self) -> list[str]:
        return [name for name, host in self._known.items() if host.verdict.startswith(SILENT)]

    def _request(self, url: str, headers: dict[str, str]) -> requests.Response:
        host = self._known[host_of(url)]
        if host.verdict:
            raise InputError(host.verdict)
        if (pause := host.ready_at - time.monotonic()) > 0:
            time.sleep(pause)
        try:
            response = requests.get(
                url, headers=headers, stream=True, timeout=TIMEOUT, allow_redirects=False
            )
        except requests.Timeout:
            raise PassingError(SILENT, url) from None
        except requests.ConnectionError as error:
            # A host that took the connection and dropped it is there, and may serve other files.
            host.has_answered |= not (error.args and isinstance(error.args[0], MaxRetryError))
            raise PassingError(_describe(error), url) from None
        except (requests.RequestException, HTTPError, ValueError) as error:
            raise InputError(f"it leads to a bad address or reply ({error})") from None
        host.has_answered = True
        return response

    def _refusal(self, response: requests.Response) -> InputError:
        cause = f"HTTP {response.status_code} {response.reason}"
        if response.status_code not in _PASSING_STATUSES:
            self.note_success(response.url)
            return StatusError(cause)
        host, pause = self._known[host_of(response.url)], _asked_pause(response)
        if pause > LONGEST_PAUSE:
            host.verdict = f"{cause}; the server asks for a pause of {format_duration(pause)}"
            return InputError(host.verdict)
        host.ready_at = time.monotonic() + pause
        return PassingError(cause, response.url)


def host_of(url: str) -> str:
    """With the scheme, as a host's HTTP may work where its TLS does not."""
    parts = urlsplit(url)
    return f"{parts.scheme}://{parts.netloc}"


def _asked_pause(response: requests.Response) -> float:
    """Retry-After is seconds, or a date by the server's clock."""
    asked, now = response.headers.get("Retry-After", "").strip(), time.time()
    with suppress(ValueError, OverflowError):
        now = parsedate_to_datetime(response.headers.get("Date", "")).timestamp()
    with suppress(ValueError, OverflowError):
        pause = (
            float(asked) if asked.isdecimal() else parsedate_to_datetime(asked).timestamp() - now
        )
        return pause if math.isfinite(pause) else 0.0
    return 0.0


def _describe(error: requests.ConnectionError) -> str:
    if isinstance(error, requests.exceptions.SSLError):
        return "the server's TLS certificate or handshake failed"
    if isinstance(error, requests.exceptions.ProxyError):
        return "cannot connect to the server through the proxy"
    if error.args and isinstance(error.args[0], MaxRetryError):
        return "cannot connect to the server"
    return "the server closed the connection without an answer"
