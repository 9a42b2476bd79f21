"""Opening what a release has stored under tests/releases."""

import tarfile


def unpack(stored, data):
    with tarfile.open(stored) as files:
        for entry in files:
            (data / entry.name).parent.mkdir(parents=True, exist_ok=True)
            (data / entry.name).write_bytes(files.extractfile(entry).read())
