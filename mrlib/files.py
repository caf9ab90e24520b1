"""Write files so that a failure leaves the old ones as they were."""

import errno
import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

PathLike = str | os.PathLike[str]
DRAFTS = ".mrlib-"
"""How the name of a folder for drafts begins."""


def _draft_of(target: Path, stack: ExitStack) -> Path:
    """Find a place beside the target. A draft has its name, from which writers take a format."""
    if target.exists() and not target.is_file():  # A pipe or a device cannot be replaced.
        return target
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    # On Windows, a file from one of tempfile's folders would stay private to its owner.
    folder = target.resolve().with_name(f"{DRAFTS}{uuid.uuid4().hex}")
    folder.mkdir()
    stack.callback(shutil.rmtree, folder, ignore_errors=True)
    return folder / target.name


def _make_ready(draft: Path, target: Path) -> None:
    with draft.open("r+b") as file:
        os.fsync(file.fileno())  # Some disks say only now that they are full.
    if target.exists():
        shutil.copymode(target, draft)


@contextmanager
def replacing(*targets: Path) -> Iterator[list[Path]]:
    """Yield a draft to write for each of the `targets`. Once all are written, they take over.

    Raises:
        OSError: if one cannot be written. It names the targets, and none of them has changed.
    """
    with ExitStack() as stack:
        try:
            drafts = [_draft_of(target, stack) for target in targets]
            yield drafts
            moves = [move for move in zip(drafts, targets, strict=True) if move[0] != move[1]]
            for draft, target in moves:
                _make_ready(draft, target)
        except OSError as error:
            names = ", ".join(map(str, targets))
            message = f"cannot write {names}: {error.strerror or error}. Nothing was replaced"
            raise (OSError(error.errno, message) if error.errno else OSError(message)) from error
        for draft, target in moves:
            draft.replace(target.resolve())


def write(target: Path, content: bytes | str) -> None:
    """Put `content` in place of the `target`, with text as UTF-8.

    Raises:
        OSError: as `replacing` does.
    """
    with replacing(target) as (draft,):
        draft.write_bytes(content.encode() if isinstance(content, str) else content)
