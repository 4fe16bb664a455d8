"""Failures that are told in plain words, with the exit statuses that Retrace uses."""

import signal
import sys
from collections.abc import Callable


class Failure(Exception):
    """The job ran, and failed."""

    status = 1


class BadInput(Failure):
    """An option or a file cannot be used."""

    status = 2


def tell(message: str) -> None:
    print(f"gazebo: {message}", file=sys.stderr, flush=True)


def exit_status_of(job: Callable[[], None]) -> int:
    # SIGTERM too must unwind, so that Gazebo ends and the map is saved.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        job()
    except Failure as failure:
        tell(str(failure))
        return failure.status
    except OSError as error:
        tell(str(error))
        return Failure.status
    except KeyboardInterrupt:
        pass
    return 0
