import pytest


@pytest.fixture(autouse=True)
def brief_searches(one_process, monkeypatch):
    """These problems are tiny, so a little work will do."""
    monkeypatch.setattr("trunkline.core.auto.solver_worker.ROUND_WORK", 60_000)
    monkeypatch.setattr("trunkline.core.search.today._WORK_PER_TRY", 3000)
