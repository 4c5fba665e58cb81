"""Writing files safely, and finding those that come with the package."""

import os
import secrets
import stat
import sys
from contextlib import suppress
from pathlib import Path


def write_atomically(path: Path, content: bytes) -> None:
    """Leave either the old file or the whole new one, whenever we are killed or the disk fills.

    A link is followed, and a file keeps its mode. A pipe or a device cannot be replaced, and is written to.
    """
    try:
        if is_standard_output(path):
            _print(content)
        elif is_stream(path):
            with path.open("ab") as stream:
                stream.write(content)
        else:
            _replace(Path(os.path.realpath(path)), content)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from error


def is_standard_output(path: Path) -> bool:
    with suppress(OSError):
        return os.path.samestat(path.stat(), os.fstat(1)) and not path.samefile(os.devnull)
    return False


def is_stream(path: Path) -> bool:
    """Whether this is a pipe, a device, or one of our open files under a name such as /dev/stderr."""
    if not path.exists() or path.is_dir():
        return False
    named = path.parent / path.readlink() if path.is_symlink() else path
    return not path.is_file() or Path("/dev/fd").resolve() in (path.parent.resolve(), named.parent.resolve())


def _print(content: bytes) -> None:
    if os.isatty(1):  # Through sys.stdout, which a progress bar makes room for.
        sys.stdout.write(content.decode(errors="replace"))
        return
    sys.stdout.flush()
    with os.fdopen(1, "wb", closefd=False) as stream:
        stream.write(content)


def _replace(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{secrets.token_hex(8)}.partial")
    try:
        with partial.open("xb") as file:
            with suppress(FileNotFoundError):
                _copy_access(path.stat(), partial)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def _copy_access(old: os.stat_result, path: Path) -> None:
    """As far as the file system and our rights allow."""
    if sys.platform != "win32":
        for owner in (-1, old.st_uid):
            with suppress(OSError):
                os.chown(path, owner, old.st_gid)
    with suppress(OSError):
        path.chmod(stat.S_IMODE(old.st_mode))


def remove_partial_files(folder: Path) -> None:
    """Clear up after writers that were killed. The caller must be the folder's only writer."""
    for partial in folder.glob(f".{'[0-9a-f]' * 16}.partial"):
        partial.unlink(missing_ok=True)


def bundled(folder: str) -> Path:
    """`configs` or `datasets`: inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).parent
    installed = package / "bundled" / folder
    return installed if installed.is_dir() else package.parent / folder
