"""The fdrkit command."""

import gc
import signal
import sys
from collections.abc import Sequence

from fdrkit.cli.commands import BAD_INPUT, FAILED, cli, say
from fdrkit.core.errors import InputError, RunError, explain


def main(arguments: Sequence[str] | None = None) -> None:
    # Termination then unwinds like Ctrl-C, which stops the kernel and removes the half-made folder.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    # The imports make many small objects and little garbage.
    gc.set_threshold(200_000)
    try:
        cli.main(arguments, prog_name="fdrkit")
    except (InputError, RunError, OSError) as error:
        say(f"fdrkit: {explain(error)}", err=True)
        sys.exit(BAD_INPUT if isinstance(error, InputError) else FAILED)
    finally:
        # Spares the interpreter a last search through all of them.
        gc.freeze()
