import pytest


@pytest.fixture
def store_only(monkeypatch):
    """Figures take most of a study's time."""
    monkeypatch.setattr("arrayswarm.comparing._write_outputs", lambda *_: None)
