import json
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import threading
from dataclasses import asdict
from pathlib import Path

import pytest

from fdrkit import simulate
from fdrkit.render import job, kernel, worker

SHARED = Path(__file__).parents[2] / "shared"
WARM_KERNELS = Path(__file__).with_name("warm_kernels.py")


@pytest.fixture(scope="session", autouse=True)
def warm_kernels():
    """The reports that are made in this process get forked kernels. A command in a process of its own does not."""
    if sys.platform != "linux":
        yield
        return
    with tempfile.TemporaryDirectory() as folder, socket.socket(socket.AF_UNIX) as listening:
        listening.bind(address := f"{folder}/kernels")
        listening.listen()
        servers, own = [], kernel.kernel_command()

        def kernel_command():
            if not servers:
                command = [sys.executable, "-P", WARM_KERNELS, "serve", str(listening.fileno())]
                environment = os.environ | {"MPLBACKEND": "module://matplotlib_inline.backend_inline"}
                servers.append(
                    subprocess.Popen(command, stdin=subprocess.PIPE, pass_fds=[listening.fileno()], env=environment)
                )
                # Should the server die, a stand-in is then refused, where it would wait for ever.
                listening.close()
            return [sys.executable, "-I", "-S", str(WARM_KERNELS), address, *own[own.index("-f") :]]

        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(kernel, "kernel_command", kernel_command)
            yield
        for server in servers:
            server.communicate()


@pytest.fixture
def jobs_in_this_process(monkeypatch):
    """For a test of what a batch makes, and not of its processes: each job then spares the imports of two."""
    one_at_a_time = threading.Lock()

    def launch(planned):
        # A worker gets its job and gives its answer as JSON.
        with one_at_a_time:
            record = job.run(job.Job(**json.loads(json.dumps(asdict(planned)))))
        return {"status": "done", "manifest": json.loads(json.dumps(record))}

    monkeypatch.setattr(worker, "launch", launch)


@pytest.fixture(scope="session")
def data():
    if not (SHARED / "data").is_dir():
        pytest.skip("the real files in ../shared are not here")
    return SHARED / "data"


@pytest.fixture(scope="session")
def more_data(data):
    return SHARED / "more-data"


@pytest.fixture(scope="session")
def faults(data):
    return SHARED / "faults"


@pytest.fixture(scope="session")
def exports(data):
    return SHARED / "exports"


@pytest.fixture(scope="session")
def reference(data):
    return SHARED / "reference"


@pytest.fixture(scope="session")
def mokapot_pair(data):
    return sorted(data.glob("mokapot/prest.*"))


def program(name, monkeypatch):
    """Put an outside program on the PATH, for one test. `.ci/run` keeps them off it, in the folder TEST_PROGRAMS."""
    if folder := os.environ.get("TEST_PROGRAMS"):
        monkeypatch.setenv("PATH", folder, prepend=os.pathsep)
    if not (found := shutil.which(name)):
        pytest.skip(f"{name} is not on the PATH")
    return found


@pytest.fixture
def quarto(monkeypatch):
    monkeypatch.setenv("QUARTO_PYTHON", sys.executable)
    return program("quarto", monkeypatch)


@pytest.fixture
def multiqc(monkeypatch):
    return program("multiqc", monkeypatch)


@pytest.fixture
def comet(monkeypatch):
    return program("comet", monkeypatch)


@pytest.fixture(params=["builtin", "quarto"])
def renderer(request):
    if request.param == "quarto":
        request.getfixturevalue("quarto")
    return request.param


@pytest.fixture
def write(tmp_path):
    """Write a small table, given with ' | ' between its fields, as tab-separated text."""

    def write_file(text, name="export.txt", encoding="utf-8"):
        lines = [line.strip(" ") for line in text.strip("\n ").split("\n")]
        path = tmp_path / name
        path.write_text(
            "\n".join("\t".join(cell.strip() for cell in line.split(" |")) for line in lines) + "\n", encoding
        )
        return path

    return write_file


@pytest.fixture
def small_table(tmp_path):
    return simulate.write(simulate.search(2000), "table", tmp_path / "inputs")[0]
