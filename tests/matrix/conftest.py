from unittest.mock import Mock

import msgspec
import pytest

from tradeguard.insight import orders


@pytest.fixture(autouse=True)
def searches_in_this_process(monkeypatch, settings):
    """The history's rows would start fifty children. tests/insight/test_history.py starts real ones."""

    def child(task, asked):
        from tradeguard.engine.analysis.order_history import tasks

        monkeypatch.setattr(tasks, "signal", Mock())
        return piped(tasks.run(settings.DATA_DIR, task, piped(asked | {"folder": ""})))

    monkeypatch.setattr(orders, "_child", child)


def piped(value):
    return msgspec.json.decode(msgspec.json.encode(value))
