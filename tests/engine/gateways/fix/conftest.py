import pytest

from tests.support import engine, tiny_packs


@pytest.fixture(autouse=True)
def tiny_packs_in_engine_processes(monkeypatch):
    monkeypatch.setattr(engine, "PROGRAM", tiny_packs.PROGRAM)
