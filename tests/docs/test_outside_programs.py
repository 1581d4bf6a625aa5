"""The manual's commands that start Comet and JupyterLab, taken from its pages."""

import json
import re
import runpy
import shlex
import subprocess
import sys
import time
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import numpy as np
import pandas as pd
import pytest
from helpers import run

from fdrkit import simulate
from fdrkit.files.fasta import read_fasta, tryptic_peptides

ROOT = Path(__file__).parents[2]
LONGEST_START = 120
"""Seconds. A server that is not up by then will not come."""


def commands_around(page, program):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    (block,) = [one for one in re.findall(r"^```sh\n(.*?)^```$", text, re.MULTILINE | re.DOTALL) if program in one]
    return [shlex.split(line) for line in block.splitlines()]


def write_comet_inputs(comet):
    """Simulated proteins, spectra of their peptides, and Comet's defaults with the two settings of the page."""
    spectrum, rng = runpy.run_path(ROOT / "benchmarks/engine_loop.py")["spectrum"], np.random.default_rng(0)
    Path("human.fasta").write_text(simulate.fasta(60))
    peptides = sorted(one for one in tryptic_peptides(read_fasta("human.fasta").values()) if len(one) <= 25)
    Path("run.mgf").write_text("".join(spectrum(one, scan, rng) for scan, one in enumerate(peptides[:800], 1)))
    subprocess.run([comet, "-p"], capture_output=True)
    settings = Path("comet.params.new").read_text()
    Path("comet.params").write_text(re.sub(r"(?m)^(decoy_search|output_txtfile) =.*", r"\1 = 1", settings))


def test_from_a_fasta_file_through_comet_to_a_verdict(comet, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_comet_inputs(comet)
    build, search, audit = commands_around("entrapment.md", "comet -P")
    run(*build[1:])
    subprocess.run(search, check=True, capture_output=True)
    run(*audit[1:], "--to", "csv")
    estimates = pd.read_csv("fdrkit-report/tables/entrapment.csv").query("alpha == 0.01").iloc[0]
    assert estimates["n_original"] > 300
    assert estimates["lower_bound_fdp"] < 0.03


def running_server(folder, process):
    """What Jupyter records of a server, once that listens."""
    deadline = time.monotonic() + LONGEST_START
    while process.poll() is None and time.monotonic() < deadline:
        for path in folder.glob("jpserver-*.json"):
            if (text := path.read_text()).rstrip().endswith("}"):
                return json.loads(text)
        time.sleep(0.1)
    pytest.fail("JupyterLab did not start.")


def test_jupyterlab_opens_a_projects_notebook_and_has_its_kernel(tmp_path, monkeypatch):
    pytest.importorskip("jupyterlab")
    monkeypatch.chdir(tmp_path)
    for name in ("RUNTIME", "CONFIG", "DATA"):
        monkeypatch.setenv(f"JUPYTER_{name}_DIR", str(tmp_path / "jupyter"))
    init, (_, _, notebook), _ = commands_around("notebooks.md", "jupyter lab")
    run(*init[1:])
    unattended = ["--no-browser", "--allow-root", "--ip=127.0.0.1", "--port=0"]
    with subprocess.Popen([sys.executable, "-m", "jupyterlab", notebook, *unattended]) as process:
        try:
            server = running_server(tmp_path / "jupyter", process)

            def get(path):
                with build_opener(ProxyHandler({})).open(f"{server['url']}api/{path}?token={server['token']}") as reply:
                    return json.load(reply)

            opened = get(f"contents/{Path(notebook).resolve().relative_to(server['root_dir']).as_posix()}")
            kernels = get("kernelspecs")["kernelspecs"]
        finally:
            process.terminate()
    assert "message" not in opened, "Jupyter finds the notebook invalid."
    assert opened["content"]["metadata"]["kernelspec"]["name"] in kernels
