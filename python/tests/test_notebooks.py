import pathlib
import tempfile
import unittest

import nbclient
import nbformat


class NotebookTest(unittest.TestCase):
    def test_notebooks_run_and_typeset(self):
        paths = sorted(pathlib.Path(__file__).parent.parent.glob("notebooks/*.ipynb"))
        self.assertEqual(len(paths), 3)
        for path in paths:
            with self.subTest(path.name), tempfile.TemporaryDirectory() as folder:
                notebook = nbclient.execute(nbformat.read(path, 4), cwd=folder)
                outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
                self.assertTrue(any("text/latex" in output.get("data", {}) for output in outputs))
                self.assertEqual([output.text for output in outputs if output.get("name") == "stderr"], [])
