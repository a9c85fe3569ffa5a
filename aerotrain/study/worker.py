"""A local worker: it reads a job and then designs from standard input, and writes outcomes."""

import os
import pickle
import sys
import threading
import time
from contextlib import suppress

_WATCH_S = 0.2
_SYNCHRONIZE = 0x100000  # Windows' right to wait for a process
_FOR_EVER = -1


def main() -> None:
    """Only this thread reads, and only between designs. On Windows, a thread that waits on
    standard input blocks the loading of libraries such as scipy's."""
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # so that nothing printed garbles a reply
    threading.Thread(target=_end_with_study, args=(int(sys.argv[1]),), daemon=True).start()
    with suppress(EOFError, pickle.UnpicklingError, OSError):  # the study has ended
        job = pickle.load(sys.stdin.buffer)
        while True:
            pickle.dump(job.evaluate(pickle.load(sys.stdin.buffer)), replies)
            replies.flush()
    os._exit(0)


def _end_with_study(study_id: int) -> None:
    """End the worker even in the middle of a design, however the study ends."""
    if sys.platform == "win32":  # where the parent may be a virtual environment's launcher
        import ctypes

        kernel = ctypes.WinDLL("kernel32")
        kernel.OpenProcess.restype = ctypes.c_void_p
        if not (study := kernel.OpenProcess(_SYNCHRONIZE, False, study_id)):
            return  # the closed pipe ends the worker after its design
        kernel.WaitForSingleObject(ctypes.c_void_p(study), _FOR_EVER)
    else:
        parent_id = os.getppid()
        while os.getppid() == parent_id:
            time.sleep(_WATCH_S)
    os._exit(0)


if __name__ == "__main__":
    main()
