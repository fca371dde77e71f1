"""Tests and doctests never read or write the user's own cache. Notebooks under nbval do."""

import os

import pytest


@pytest.fixture(autouse=True)
def private_cache(tmp_path_factory, monkeypatch):
    folder = tmp_path_factory.mktemp("cache")
    monkeypatch.setenv("MIMO_EE_CACHE", os.fspath(folder))
    return folder
