from tradeguard.environment import data_folder


def test_an_empty_variable_means_the_default_data_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TRADEGUARD_DATA", "")
    assert data_folder() == tmp_path / "data"
