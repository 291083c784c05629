import pytest


@pytest.fixture
def saved(tmp_path):
    """Save text or bytes in a file, and return its path."""

    def save(content, name="table.csv"):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save
