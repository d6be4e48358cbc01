import pytest
from builds import RELEASES
from graphs import write_graphs


@pytest.fixture(scope="session", params=RELEASES, ids=lambda release: release.name)
def release(request):
    return request.param


@pytest.fixture(scope="session")
def graphs(release, tmp_path_factory):
    return write_graphs(release, tmp_path_factory.mktemp("graphs"))
