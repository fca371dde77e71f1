import pytest


@pytest.fixture(scope="session")
def h5py():
    """The package, for the tests that need it. It has no wheel for the newest Python."""
    return pytest.importorskip("h5py")
