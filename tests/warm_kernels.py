"""Kernels for the tests, forked from a process that has already imported what a notebook needs.

Those imports take longer than most of the tests' notebooks, and the suite runs hundreds. A forked kernel is a real
one in a process of its own, and papermill drives it as usual. What is started in its place is a small stand-in, which
hands over its arguments, environment and output, and whose end is the kernel's end.
"""

import json
import os
import socket
import sys

LONGEST_REQUEST = 1 << 20
IMPORTED = (
    "ipykernel.kernelapp",
    "ipykernel.ipkernel",
    "seaborn",
    "fdrkit.analyses.notebooks",
    "fdrkit.analyses.study",
    "fdrkit.plots",
    "fdrkit.readers",
    "fdrkit.report.sections",
    "fdrkit.simulate",
)


def stand_in(address, arguments):
    with socket.socket(socket.AF_UNIX) as server:
        server.connect(address)
        socket.send_fds(server, [b"."], [1, 2])
        server.sendall(json.dumps([arguments, dict(os.environ), os.getcwd()]).encode() + b"\n")
        server.recv(1)


def serve(listening):
    """Fork a kernel for each stand-in that connects, until standard input closes."""
    import gc
    import select
    import signal
    from importlib import import_module

    sys.modules["debugpy"] = None
    gc.set_threshold(200_000)
    for name in IMPORTED:
        import_module(name)
    gc.freeze()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    while sys.stdin not in select.select([sys.stdin, listening], [], [])[0]:
        connection, _ = listening.accept()
        if not os.fork():
            signal.signal(signal.SIGCHLD, signal.SIG_DFL)
            try:
                become_kernel(connection)
            finally:
                os._exit(1)
        connection.close()


def become_kernel(connection):
    import tempfile
    import threading

    from ipykernel.kernelapp import launch_new_instance

    for target, source in enumerate(socket.recv_fds(connection, 1, 2)[1], start=1):
        os.dup2(source, target)
    arguments, environment, folder = json.loads(connection.makefile("rb").readline(LONGEST_REQUEST))
    os.environ.clear()
    os.environ.update(environment)
    os.chdir(folder)
    tempfile.tempdir = None

    def end_with_stand_in():
        connection.recv(1)
        os._exit(0)

    threading.Thread(target=end_with_stand_in, daemon=True).start()
    launch_new_instance(arguments)


if __name__ == "__main__":
    if sys.argv[1] == "serve":
        serve(socket.socket(fileno=int(sys.argv[2])))
    else:
        stand_in(sys.argv[1], sys.argv[2:])
