from asgiref.sync import async_to_sync

from tradeguard.web import static_files


def test_a_running_process_serves_whole_files_while_an_upgrade_replaces_them(tmp_path, monkeypatch):
    monkeypatch.setattr(static_files, "ROOT", tmp_path)
    (tmp_path / "page.js").write_text("old")
    serve, sent = static_files.StaticFiles(None), []
    (tmp_path / "page.js").write_text("a longer one")

    async def send(message):
        sent.append(message)

    async_to_sync(serve)({"path": "/static/page.js", "method": "GET", "headers": []}, None, send)

    assert (dict(sent[0]["headers"])[b"content-length"], sent[1]["body"]) == (b"3", b"old")
