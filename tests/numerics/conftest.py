import pytest

from nearreg.solvers import tikhonov
from nearreg.solvers.routes import factored, svd


@pytest.fixture
def take(monkeypatch):
    """Make Tikhonov take one route, whatever it costs."""

    def take(route):
        offers = {"svd": (svd.offer,), "factored": (factored.offer,), "projection": ()}
        monkeypatch.setattr(tikhonov, "_DIRECT_ROUTES", offers[route])
        monkeypatch.setattr(tikhonov, "_PROJECTION_SHARE", 0)

    return take
