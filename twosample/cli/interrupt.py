"""End promptly on Ctrl-C, wherever the main thread happens to be.

Python raises KeyboardInterrupt only between bytecodes, so not while numba compiles or a user's
function runs in C, and a callback may swallow it. The store survives an abrupt end, and workers
follow their parent, so a thread that hears the signal gives the orderly exit a moment and no more.
"""

import os
import signal
import socket
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

STATUS = 130
_GRACE_SECONDS = 0.6

_farewell = ["Stopped."]


def advise_resuming() -> None:
    _farewell[:] = ["Stopped. Finished replicates are kept: run the same command to resume."]


@contextmanager
def prompt_exit() -> Iterator[None]:
    heard, sent = socket.socketpair()
    sent.setblocking(False)
    signal.set_wakeup_fd(sent.detach(), warn_on_full_buffer=False)
    announced = threading.Event()
    threading.Thread(target=_watch, args=(heard, announced), daemon=True).start()
    # After an abrupt end, joblib's helper process tidies up, and need not say so.
    sys.warnoptions.append("ignore:resource_tracker")
    sys.unraisablehook = _ignore_interrupts
    try:
        yield
    except BaseException as error:
        # Libraries may have turned the interrupt into any other exception by now.
        succeeded = isinstance(error, SystemExit) and not error.code
        if announced.wait(0 if succeeded else 0.05):
            with suppress(OSError):
                sys.stdout.flush()
            _end()
        raise


def _ignore_interrupts(unraisable: "sys.UnraisableHookArgs") -> None:
    if unraisable.exc_type is not KeyboardInterrupt:
        sys.__unraisablehook__(unraisable)


def _watch(heard: socket.socket, announced: threading.Event) -> None:
    while signal.SIGINT not in heard.recv(64):
        pass
    # On a terminal, clear the progress bar's line and bring back the cursor that it hides.
    start = "\r\x1b[2K\x1b[?25h" if sys.stderr.isatty() else ""
    os.write(2, f"{start}{_farewell[0]}\n".encode())
    announced.set()
    time.sleep(_GRACE_SECONDS)
    _end()


def _end() -> None:
    """Skip the interpreter's own shutdown, which with numba loaded takes most of a second."""
    if multiprocessing := sys.modules.get("multiprocessing"):
        for worker in multiprocessing.active_children():
            worker.terminate()
    os._exit(STATUS)
