import pytest

from arrayswarm.jit.sparing import stop_sparing

stop_sparing()  # or the model that a test gets would depend on the tests before it


@pytest.fixture
def store_only(monkeypatch):
    """Figures take most of a study's time."""
    monkeypatch.setattr("arrayswarm.comparing._write_outputs", lambda *_: None)
