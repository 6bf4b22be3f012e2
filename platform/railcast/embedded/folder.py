"""The folder in which an installation keeps its data, its secret and its sockets."""

import fcntl
import hashlib
import os
import re
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import platformdirs

# A socket's path holds about 100 bytes, and has to fit into a URL.
_USABLE_FOR_SOCKETS = re.compile(r"[\w./-]{1,70}", re.ASCII)


class ServiceError(Exception):
    """The service cannot start. The message says why, and what to do."""


@dataclass(frozen=True)
class DataFolder:
    path: Path

    @staticmethod
    def chosen() -> "DataFolder":
        named = os.environ.get("RAILCAST_DATA") or platformdirs.user_data_dir("railcast")
        return DataFolder(Path(named).expanduser().resolve())

    def part(self, name: str) -> Path:
        """A subfolder that only its owner can open."""
        try:
            self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
            (self.path / name).mkdir(mode=0o700, exist_ok=True)
        except OSError as error:
            raise ServiceError(
                f"cannot keep data in {self.path}: {error.strerror}. Name another folder with "
                "--data or RAILCAST_DATA."
            ) from None
        return self.path / name

    def log(self, name: str) -> Path:
        return self.part("logs") / f"{name}.log"

    def sockets(self, name: str) -> Path:
        """The subfolder's path, through a short symlink if it is unfit for a Unix socket."""
        if _USABLE_FOR_SOCKETS.fullmatch(str(self.path / name)):
            return self.path / name
        digest = hashlib.sha256(os.fsencode(self.path)).hexdigest()[:12]
        link = Path("/tmp", f"railcast-{os.geteuid()}-{digest}")
        with suppress(FileExistsError):
            link.symlink_to(self.path)
        if link.lstat().st_uid != os.geteuid() or link.resolve() != self.path:
            raise ServiceError(f"{link} is in the way of the sockets. Remove it.")
        return link / name

    def secret_key(self) -> str:
        file = self.part("secrets") / "key"
        with self.lock("key"):
            if not file.exists() or not file.stat().st_size:
                file.touch(mode=0o600)
                file.write_text(secrets.token_urlsafe(50))
        return file.read_text().strip()

    @contextmanager
    def lock(self, name: str) -> Iterator[None]:
        """Holds the file lock of this name, waiting while another process has it."""
        with (self.part("locks") / name).open("w") as file:
            fcntl.flock(file, fcntl.LOCK_EX)
            yield
