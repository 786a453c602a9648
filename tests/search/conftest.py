import pytest

from core.optimize.search import run


@pytest.fixture(params=["whole model", "tree"])
def either_path(request, monkeypatch):
    """Tiny networks are solved whole, so the path of the large ones is forced on them too."""
    if request.param == "tree":
        monkeypatch.setattr(run, "MOST_LANES_SOLVED_WHOLE", 0)
