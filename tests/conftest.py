import sys
import warnings
from contextlib import nullcontext
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

# Seeded and quick. The first example of a test may compile a kernel, so there is no deadline.
settings.register_profile(
    "quick",
    derandomize=True,
    deadline=None,
    max_examples=30,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("quick")


@pytest.fixture
def no_report(monkeypatch):
    """For tests of the runner: drawing figures would take most of their time."""
    from twosample.reports.results import Results

    monkeypatch.setattr(Results, "report", lambda results, alpha=None: results.folder)


@pytest.fixture
def command(monkeypatch, capsys, tmp_path):
    """The command line in this process, in an empty folder: its status, stdout and stderr."""
    from twosample import cli

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(cli, "prompt_exit", nullcontext)
    monkeypatch.setattr(warnings, "formatwarning", warnings.formatwarning)

    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["twosample", *map(str, arguments)])
        with pytest.raises(SystemExit) as exit_:
            cli.main()
        return SimpleNamespace(status=exit_.value.code or 0, **capsys.readouterr()._asdict())

    return call
