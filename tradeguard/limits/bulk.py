"""Writing the rows of a large import. bulk_create spends several times as long on each as the database does."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, TypeVar

from django.db import connection
from django.db.models import Model

Item = TypeVar("Item")

BATCH = 900  # within SQLite's bound on a statement's variables


def chunks(items: Iterable[Item]) -> Iterator[Sequence[Item]]:
    everything = list(items)
    return (everything[start : start + BATCH] for start in range(0, len(everything), BATCH))


def insert(
    model: type[Model], columns: Sequence[str], rows: Iterable[Sequence[Any]], *, replacing_by: Sequence[str] = ()
) -> None:
    """Rows hold only text, whole numbers, booleans and None. One that is alike in `replacing_by` replaces the old."""
    quote = connection.ops.quote_name
    names, places = ", ".join(map(quote, columns)), ", ".join(["%s"] * len(columns))
    sql = f"INSERT INTO {quote(model._meta.db_table)} ({names}) VALUES ({places})"
    if replacing_by:
        rest = (f"{quote(name)} = excluded.{quote(name)}" for name in columns if name not in replacing_by)
        sql += f" ON CONFLICT ({', '.join(map(quote, replacing_by))}) DO UPDATE SET {', '.join(rest)}"
    # str() turns a choice into its value.
    plain = [[str(value) if isinstance(value, str) else value for value in row] for row in rows]
    with connection.cursor() as cursor:
        cursor.executemany(sql, plain)
