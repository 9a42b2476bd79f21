"""Fuzz the order gateway's reader: python fuzz/gateway_lines.py -max_total_time=60

See driver.py. Whatever arrives, nothing may raise, no line may act for another trading ID, the line that is journaled
must give the command that was applied, and a stream must give the same lines however it is cut.
"""

import driver

with driver.instrumented():
    from tests.engine.server.any_bytes import SEEDS, check_line, check_stream


def check(data):
    check_line(data)
    check_stream(data, len(data) % 13 + 1)


if __name__ == "__main__":
    driver.run(check, SEEDS)
