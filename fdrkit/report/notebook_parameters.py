"""A notebook's parameters: checked, with their files found or simulated, and followed as its variables change."""

import datetime
import tempfile
from collections.abc import Mapping
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from fdrkit.core.bundled import ROOT
from fdrkit.files.source import existing_file
from fdrkit.parameters import (
    AuditSettings,
    DifferentialSettings,
    EntrapmentOptions,
    Group,
    MixtureSettings,
    ReadOptions,
    ReportSettings,
    check,
)
from fdrkit.parameters.notebooks import analysis_of, groups_of, pick
from fdrkit.readers.folders import Choices, with_files
from fdrkit.report import manifest
from fdrkit.report.namespace import Variables, refuse_near_misses
from fdrkit.report.paths import located, notebook_folders, project_around

BYLINE = ("subtitle", "author", "date")


def _settings(*groups: type[Group]) -> Any:
    """The notebook's settings of these groups as they are now, for passing on with **."""
    return property(lambda self: self._current(*groups), lambda self, given: self._options.update({groups: given}))


class NotebookParameters:
    """What a notebook was asked to do, and where. `Report` documents the arguments."""

    def __init__(self, notebook: str, namespace: Mapping[str, Any]) -> None:
        self.notebook, self.example = analysis_of(notebook), notebook
        """The analysis, and the name of the simulated input."""
        groups = groups_of(notebook)
        refuse_near_misses(namespace, groups)
        self.variables, given = Variables(namespace, groups), pick(namespace, *groups)
        # A notebook may use these common names for something else, as in `from datetime import date`.
        given |= {name: None for name in BYLINE if not isinstance(given.get(name), str | int | datetime.date)}
        self.settings = check(ReportSettings, pick(given, ReportSettings))
        self.is_simulated = given.get("inputs") is None or (isinstance(given["inputs"], list) and not given["inputs"])
        if self.is_simulated:
            given |= self._simulated_parameters(given)
        given |= {"study_level": "site"} if notebook == "sites" else {}
        self.parameters: dict[str, Any] = {}
        for group in groups:
            self.parameters |= dict(check(group, pick(given, group)))
        self.job: Mapping[str, Any] = namespace.get(manifest.JOB_VARIABLE) or {}
        folders = [Path(self.job["notebook_folder"])] if self.job else notebook_folders()
        self.project = Path(self.job.get("project") or project_around([*folders, Path.cwd()]) or ROOT)
        """Whose templates and brand apply."""
        self.destination: str | None = self.job.get("destination") or self.settings.output_dir
        """Where the report's folder will be. `fdrkit audit` fills another one, and moves it there at the end."""
        self._located = partial(located, notebook=notebook, folders=folders)
        self._options: dict[tuple[type[Group], ...], dict[str, Any]] = {}
        self.named_files = {
            name: self.parameters[name] for name in manifest.FOUND_IN_FOLDERS if name in self.parameters
        }
        """Those files as they were given, before any was found in a folder."""
        self._take_inputs(self.parameters["inputs"])
        self.tool = self.settings.tool

    def _take_inputs(self, inputs: Any) -> None:
        self.choices = Choices()
        given = manifest.map_files({**self.parameters, **self.named_files, "inputs": inputs}, self._located)
        self.parameters = with_files(given, self.choices, self.notebook)
        for options in self._options.values():
            options |= {name: self.parameters[name] for name in self.named_files.keys() & options.keys()}
        manifest.map_files(self.parameters, existing_file)
        vars(self).pop("input_files", None)

    @property
    def inputs(self) -> Any:
        if changed := self.variables.take(ReportSettings):
            self._take_inputs(changed["inputs"])
            self.is_simulated = False
        return self.parameters["inputs"]

    @inputs.setter
    def inputs(self, inputs: Any) -> None:
        self._take_inputs(inputs)

    def _current(self, *groups: type[Group]) -> dict[str, Any]:
        changed = manifest.map_files(self.variables.take(*groups), self._located)
        self.parameters |= changed
        options = self._options.setdefault(groups, pick(self.parameters, *groups))
        options |= changed
        return options

    read_options = _settings(ReadOptions, EntrapmentOptions)
    audit_settings = _settings(AuditSettings)
    mixture_settings = _settings(MixtureSettings)
    differential_settings = _settings(DifferentialSettings)
    study_settings = _settings(*groups_of("study")[1:])

    def _simulated_parameters(self, given: Mapping[str, Any]) -> dict[str, Any]:
        from fdrkit.simulate import example

        self._scratch = tempfile.TemporaryDirectory()
        simulated = example(self.example, self._scratch.name, self.settings.scenario, self.settings.seed)
        chosen = {name for name in ("group", "formula", "levels", "truth_pattern") if given.get(name)}
        return {name: value for name, value in simulated.items() if name not in chosen}

    @cached_property
    def input_files(self) -> list[dict[str, Any]]:
        """Each input's `name`, `bytes` and `sha256`."""
        return manifest.describe_inputs(self.parameters)
