"""The page's server without a browser."""

import time

from nx_fair_cluster._app import server
from nx_fair_cluster._app.work import Work

OWN = "http://127.0.0.1:8123"


def started():
    """A function that asks a newly started server."""
    client = server.create_app("secret", 8123, Work()).test_client()

    def ask(path, method="POST", token="secret/", base_url=OWN, origin=OWN, **options):
        headers = {"Origin": origin} if origin else {}
        return client.open(
            f"/{token}{path}", method=method, base_url=base_url, headers=headers, **options
        )

    return ask


def finished(ask):
    while ask("progress", "GET").json:
        time.sleep(0.01)
    return ask("state", "GET").json
