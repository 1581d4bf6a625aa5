"""The fdrkit command."""

import gc
import signal
import sys
from collections.abc import Sequence

from fdrkit.cli.commands import BAD_INPUT, FAILED, cli, say
from fdrkit.errors import ENDING_SIGNALS, InputError, RunError, explain


def main(arguments: Sequence[str] | None = None) -> None:
    # Termination then unwinds like Ctrl-C, which stops the kernel and removes the half-made folder.
    for number in ENDING_SIGNALS:
        # Under nohup a hangup is ignored, and must stay so.
        if signal.getsignal(number) is not signal.SIG_IGN:
            signal.signal(number, signal.default_int_handler)
    # The imports make many small objects and little garbage.
    gc.set_threshold(200_000)
    try:
        cli.main(arguments, prog_name="fdrkit")
    except (InputError, RunError, OSError, MemoryError) as error:
        say(f"fdrkit: {explain(error)}", err=True)
        sys.exit(BAD_INPUT if isinstance(error, InputError) else FAILED)
    finally:
        # Spares the interpreter a last search through all of them.
        gc.freeze()
