"""Runs the notebook in examples/, in a real kernel."""

import shutil
from importlib.util import find_spec

from tests.support import require
from validation.places import ROOT


def test_it_goes_from_sketch_to_step_and_each_cell_draws_itself(tmp_path, monkeypatch):
    require(find_spec("nbclient") and find_spec("ipykernel"), "Jupyter's nbclient or ipykernel")
    import nbclient
    import nbformat

    shutil.copy(ROOT / "examples" / "nose.svg", tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    notebook = nbformat.read(ROOT / "examples" / "sketch_to_step.ipynb", as_version=4)
    nbclient.execute(notebook, cwd=str(tmp_path), timeout=600)
    for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
        shown = cell.outputs[-1].data
        assert "image/png" in shown or "<img" in shown["text/html"], cell.source
    assert "MANIFOLD_SOLID_BREP('Pushed'" in (tmp_path / "pushed.step").read_text("ascii")
