import pytest

from tradeguard.engine.analysis.what_if import main


@pytest.fixture
def what_if(tmp_path, capsys):
    """Runs the command on a flow and limits given as text or bytes: (status, all that it printed, the report)."""

    def run(flow, limits=None, *options):
        arguments, report = [], tmp_path / "report.html"
        for name, content in (("flow", flow), ("limits", limits)):
            if content is not None:
                (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
                arguments += [*(["--limits"] if arguments else []), str(tmp_path / name)]
        report.unlink(missing_ok=True)
        status = main([*arguments, "-o", str(report), *options])
        printed = capsys.readouterr()
        return status, printed.out + printed.err, report.read_text() if report.exists() else None

    return run
