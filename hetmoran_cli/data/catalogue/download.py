"""Getting one file's bytes from a folder or an address, within limits on time and size."""

import logging
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from email.message import Message
from email.utils import mktime_tz, parsedate_tz
from http.client import HTTPException, HTTPResponse, IncompleteRead
from pathlib import Path
from ssl import SSLEOFError, SSLSyscallError, SSLZeroReturnError
from threading import Thread
from typing import TypeAlias
from urllib.error import HTTPError, URLError
from urllib.request import Request, urlopen

from hetmoran_cli.data.files.decoding import read_bytes
from hetmoran_cli.errors import HetmoranError

log = logging.getLogger(__name__)

DownloadProgress: TypeAlias = Callable[[int, int | None], None]

ATTEMPTS = 3
# These two double with each attempt.
SILENCE_SECONDS = 10.0
PAUSE_SECONDS = 1.0
LONGEST_PAUSE_SECONDS = 30.0  # whatever Retry-After asks for
TOTAL_SECONDS = 300.0
DOWNLOAD_BYTES = 64 * 2**20

_BUSY = (408, 429, 500, 502, 503, 504)
_BROKEN_OFF = (
    TimeoutError,
    ConnectionError,
    IncompleteRead,
    SSLEOFError,
    SSLSyscallError,
    SSLZeroReturnError,
)


class _TemporaryError(Exception):
    """A failure that another attempt may not meet."""

    def __init__(self, cause: str, pause: float = 0) -> None:
        super().__init__(cause)
        self.pause = min(pause, LONGEST_PAUSE_SECONDS)


def download(place: str, progress: DownloadProgress | None = None) -> bytes:
    """Raises HetmoranError with a cause of a few words."""
    if "://" not in place:
        return read_bytes(Path(place), DOWNLOAD_BYTES)
    deadline = time.monotonic() + TOTAL_SECONDS
    attempt = 0
    while True:
        try:
            return _attempt(place, SILENCE_SECONDS * 2**attempt, deadline, progress)
        except _TemporaryError as error:
            pause = max(error.pause, PAUSE_SECONDS * 2**attempt)
            attempt += 1
            if attempt == ATTEMPTS or time.monotonic() + pause > deadline:
                raise HetmoranError(str(error)) from None
            log.info("%s: %s; trying again in %g s", place, error, pause)
            time.sleep(pause)


def _attempt(address: str, silence: float, deadline: float, progress: DownloadProgress | None) -> bytes:
    try:
        with _response(address, silence) as response:
            return _body(response, deadline, progress)
    except HTTPError as error:
        error.close()
        cause = f"HTTP {error.code} {error.reason}"
        if error.code in _BUSY:
            raise _TemporaryError(cause, _asked_pause(error.headers)) from None
        raise HetmoranError(cause) from None
    except (OSError, HTTPException, ValueError) as error:
        reason = error.reason if isinstance(error, URLError) else error  # urllib wraps a handshake's failure
        if isinstance(reason, _BROKEN_OFF) and not isinstance(reason, ConnectionRefusedError):
            raise _TemporaryError("timed out" if isinstance(reason, TimeoutError) else str(reason)) from None
        raise HetmoranError(str(reason)) from None


def _asked_pause(headers: Message) -> float:
    """Retry-After holds seconds or a date. A date goes by the server's clock, since ours may differ."""
    asked = headers.get("Retry-After", "").strip()
    if asked.isdecimal():
        return float(asked)
    then, now = parsedate_tz(asked), parsedate_tz(headers.get("Date", ""))
    with suppress(ValueError, OverflowError):
        return mktime_tz(then) - (mktime_tz(now) if now else time.time()) if then else 0
    return 0


def _response(address: str, silence: float) -> HTTPResponse:
    """A socket's timeout starts afresh with each byte, so only a thread can limit the wait for headers."""
    response: Future[HTTPResponse] = Future()

    def ask() -> None:
        try:
            response.set_result(
                urlopen(Request(address, headers={"User-Agent": "hetmoran"}), timeout=silence)
            )
        except Exception as error:
            response.set_exception(error)

    Thread(target=ask, daemon=True).start()
    return response.result(timeout=2 * silence)


def _body(response: HTTPResponse, deadline: float, progress: DownloadProgress | None) -> bytes:
    content = bytearray()
    length = response.headers.get("Content-Length", "")
    total = int(length) if length.isdecimal() else None
    # read1 returns what has arrived, so a trickle cannot outlast the deadline.
    while max(total or 0, len(content)) <= DOWNLOAD_BYTES:
        if not (chunk := response.read1(2**16)):
            if total is not None and len(content) < total:
                raise _TemporaryError(f"cut off after {len(content):,} of {total:,} bytes")
            return bytes(content)
        content += chunk
        if progress:
            progress(len(content), total)
        if time.monotonic() > deadline:
            raise HetmoranError(f"not finished after {TOTAL_SECONDS:g} seconds")
    raise HetmoranError(f"larger than the limit of {DOWNLOAD_BYTES / 2**20:g} MiB")
