"""A child process that answers each line of JSON with one."""

import contextlib
import json
import subprocess
from collections.abc import Mapping, Sequence
from typing import IO

from .protocol import Json


class Peer:
    def __init__(self, words: Sequence[str], log: IO[str] | None = None,
                 environment: Mapping[str, str] | None = None) -> None:
        # In its own session Ctrl-C does not reach it, so it ends in good order when its input does.
        self._process = subprocess.Popen(
            words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=log, env=environment,
            text=True, bufsize=1, start_new_session=True)

    def ask(self, request: Mapping[str, object]) -> Json | None:
        """None once the process has ended."""
        assert self._process.stdin and self._process.stdout
        with contextlib.suppress(BrokenPipeError):
            self._process.stdin.write(json.dumps(request) + "\n")
        line = self._process.stdout.readline()
        return dict(json.loads(line)) if line else None

    def close(self) -> int:
        """Gives the exit status."""
        if self._process.returncode is None:
            try:
                self._process.communicate(timeout=20)
            except subprocess.TimeoutExpired:
                self._process.kill()
        return self._process.wait()
