"""Which logins a demo's folder is taken to have."""

from tradeguard.demo import card


def start(folder, empty=False):
    info = card.take(folder, empty=empty)
    card.publish(folder, info)
    return info


def test_starting_as_empty_loses_no_secret(tmp_path):
    first = start(tmp_path)
    assert first["logins"] and start(tmp_path, empty=True) == first


def test_a_restored_folder_gets_no_passwords_that_its_logins_lack(tmp_path):
    (tmp_path / "console.sqlite3").touch()
    assert start(tmp_path) == {}
