"""Runs the notebooks, and compares with the outputs that they hold. BCHCALC_UPDATE=1 writes those anew."""

import os
import pathlib
import tempfile
import unittest

import nbclient
import nbformat


def shown(notebook):
    """Return the outputs. A picture counts only by its presence, as its bytes depend on the compressor."""
    return [
        [{kind: kind.startswith("image") or data for kind, data in output.get("data", {"text": output.get("text")}).items()}
         for output in cell.get("outputs", [])]
        for cell in notebook.cells
    ]


class NotebookTest(unittest.TestCase):
    maxDiff = None

    def test_notebooks_hold_their_outputs(self):
        paths = sorted(pathlib.Path(__file__).parent.parent.glob("notebooks/*.ipynb"))
        self.assertEqual(len(paths), 3)
        for path in paths:
            with self.subTest(path.name), tempfile.TemporaryDirectory() as folder:
                stored = nbformat.read(path, 4)
                notebook = nbclient.execute(nbformat.read(path, 4), cwd=folder, record_timing=False)
                outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
                self.assertTrue(any("text/latex" in output.get("data", {}) for output in outputs))
                self.assertEqual([output.text for output in outputs if output.get("name") == "stderr"], [])
                if os.environ.get("BCHCALC_UPDATE"):
                    notebook.metadata = stored.metadata
                    nbformat.write(notebook, path)
                else:
                    self.assertEqual(shown(stored), shown(notebook))
