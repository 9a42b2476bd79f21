"""Checks the audit trail against its own hashes, and against what was noted of it outside the database."""

from collections.abc import Collection
from dataclasses import dataclass

from tradeguard.reports import chain
from tradeguard.reports.models import AuditRecord, Cursor
from tradeguard.reports.retention import PRUNED


class Tampered(Exception):
    """The first fault in the chain, in words."""


@dataclass(frozen=True)
class Verified:
    records: int
    last_hash: str
    witnessed: bool


def verify(report_hashes: Collection[str] = ()) -> Verified:
    try:
        witness = chain.read_witness()  # before the cursor, which the projector only moves on
    except ValueError as error:
        raise Tampered(f"{chain.witness_path()} can't be read: {error}.") from None
    cursor = Cursor.load()
    seq, previous = cursor.pruned_seq, cursor.pruned_hash
    unseen = set(report_hashes)
    start_explained = not seq
    for *fields, digest in chain.walk(AuditRecord.objects.filter(seq__lte=cursor.seq), (*chain.HASHED, "hash")):
        record = dict(zip(chain.HASHED, fields, strict=True))
        if 0 < record["seq"] <= cursor.pruned_seq:
            continue  # being pruned
        if record["seq"] > seq + 1:
            raise Tampered(_missing(seq + 1, record["seq"] - 1))
        seq = record["seq"]
        if chain.link(previous, fields) != digest:
            named = ", ".join(str(record[name]) for name in ("date", "ptlg", "account", "item") if record[name])
            raise Tampered(f"Record {seq} has been altered ({named}).")
        if witness and witness[0] == seq and witness[1] != digest:
            raise Tampered(f"Record {seq} is not the one that was written: the chain was rebuilt at or before it.")
        if record["item"] == PRUNED and record["new"] == f"{cursor.pruned_seq} {cursor.pruned_hash}":
            start_explained = True
        unseen.discard(digest)
        previous = digest
    if not start_explained:
        raise Tampered(_missing(1, cursor.pruned_seq))
    _check_end(cursor, seq, previous, witness[0] if witness else 0)
    if unseen:
        raise Tampered(f"No record has the hash {min(unseen)}: the trail was cut or rebuilt after that report.")
    return Verified(seq - cursor.pruned_seq, previous, witness is not None)


def _check_end(cursor: Cursor, seq: int, last_hash: str, witnessed_seq: int) -> None:
    end = max(cursor.seq, witnessed_seq)
    if seq < end:
        raise Tampered(_missing(seq + 1, end) + " The end of the trail has been cut off.")
    if last_hash != cursor.hash:
        raise Tampered(f"Record {seq} is not the one that was written: the chain was rebuilt at or before it.")
    beyond = AuditRecord.objects.filter(seq__gt=cursor.seq).order_by("-seq").values_list("seq", flat=True).first()
    end = Cursor.load().seq
    if beyond and beyond > end:
        raise Tampered(f"Record {beyond} was not written by TradeGuard: the trail ends at record {end}.")


def _missing(first: int, last: int) -> str:
    return (
        f"Record {first} is missing." if first == last else f"Record {first} is missing, and so are those up to {last}."
    )
