from tests.matrix.rows import EVERYONE, Row

ROWS = [
    Row("GET /credit/", EVERYONE),
]
