"""Retrace, at the other end of the stdio link."""

import os
import shutil
from collections.abc import Sequence
from pathlib import Path
from typing import IO

from .errors import BadInput, Failure
from .peer import Peer
from .protocol import Json


class Navigator:
    def __init__(self, words: Sequence[str], robot: Path, log: IO[str] | None = None) -> None:
        program = os.environ.get("RETRACE", "retrace")
        if not shutil.which(program):
            raise BadInput(f"there is no program {program}; set RETRACE to its path")
        self._where = f"; see {log.name}" if log else ""
        self._peer = Peer([program, *words, "--robot", str(robot), "--link", "stdio"], log)

    def answer(self, observation: Json) -> Json:
        command = self._peer.ask(observation)
        if command is None:
            status = self._peer.close()
            kind = BadInput if status == BadInput.status else Failure
            raise kind(f"Retrace ended with status {status}{self._where}")
        return command

    def close(self) -> None:
        self._peer.close()
