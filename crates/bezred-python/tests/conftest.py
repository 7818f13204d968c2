"""Shared fixtures. The tests run against the installed package."""

import pathlib
import signal

import pytest


@pytest.fixture
def root() -> pathlib.Path:
    return pathlib.Path(__file__).parents[3]


@pytest.fixture
def samples(root: pathlib.Path) -> pathlib.Path:
    return root / "samples"


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path: pathlib.Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def hears_ctrl_c() -> None:
    # A shell starts its background jobs with the signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
