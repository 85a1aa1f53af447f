import pytest

from nearreg.tikhonov import prices, routes


@pytest.fixture
def take(monkeypatch):
    """Make Tikhonov take one route, whatever it costs."""

    def take(route):
        attempts = ("sparse", "projection") if route == "factored" else (route,)
        monkeypatch.setattr(routes, "_ATTEMPTS", dict.fromkeys(routes._ATTEMPTS, attempts))
        monkeypatch.setattr(prices, "svd", lambda *_: 0.0 if route == "svd" else float("inf"))

    return take
