"""The Python package, against the built program."""
import csv
import os
import sys
import tempfile
import threading
import unittest
import warnings
from functools import partial
from pathlib import Path
from unittest import mock

import numpy as np
import scipy.sparse

import crescendo
from crescendo._program import advice_for_python

RNG = np.random.default_rng(0)
X = RNG.standard_normal((200, 4))
Y = np.where(X @ [1, -2, 0, 1] + RNG.standard_normal(200) > 0, "yes", "no")
PLAIN = {"data.test_fraction": 0, "data.scale": "none", "problem.intercept": False}
FACTOR = 2


def scaled(gradient):
    return np.multiply(FACTOR, gradient)


def descent(problem, step, rng, extra=FACTOR - 2):
    w = problem.start.copy()
    while True:
        w -= step * scaled(problem.gradient(w)) + extra
        yield w


def squared(w, X, y):
    residuals = X @ w - y
    return residuals @ residuals / 2, X.T @ residuals


def finals(result):
    return dict(zip(result.ranking["label"], result.ranking["final"]))


class PackageTest(unittest.TestCase):
    def setUp(self):
        warnings.simplefilter("ignore")
        store = self.enterContext(tempfile.TemporaryDirectory())
        self.enterContext(mock.patch.dict(os.environ, XDG_CACHE_HOME=store))

    def test_arrays_give_an_answer_a_ranking_and_a_trace(self):
        result = crescendo.compare(X, Y, ["saga", "sgd"], passes=20, repeats=5)
        self.assertEqual(result.best, ["SAGA"])
        self.assertIn("SAGA", result.answer)
        self.assertEqual(list(result.ranking["verdict"]), ["baseline", "worse"])
        self.assertEqual(result.trace.groupby("label")["passes"].max().to_dict(), {"SAGA": 20, "SGD": 20})
        self.assertIn("<svg", result._repr_html_())
        folder = result.folder
        del result
        self.assertFalse(folder.exists())

    def test_logs_are_ranked_with_no_data(self):
        with tempfile.TemporaryDirectory() as folder:
            for name, end in (("adam", 0.9), ("sgd", 0.8)):
                for seed in range(3):
                    Path(folder, f"{name}_seed{seed}.csv").write_text(f"epoch,val/acc\n0,0.1\n1,{end + seed / 1000}\n")
            result = crescendo.logs(folder, metric="val/acc")
        self.assertEqual(result.best, ["adam"])
        self.assertEqual(list(result.ranking["final"]), [0.901, 0.801])
        self.assertEqual(result.trace["val/acc"].max(), 0.902)
        self.assertIn("Validation accuracy", result._repr_html_())

    def test_the_advice_names_its_batch(self):
        result = crescendo.advise(X, Y, update="adam", repeats=3)
        self.assertRegex(result.answer, "^Use a batch .* with Adam")
        self.assertIn("Recommended", list(result.ranking["label"]))

    def test_the_optimum_is_that_of_the_arrays_dense_or_sparse(self):
        y = X @ [1, 2, 3, 4] + np.sin(np.arange(200))
        w = np.linalg.solve(X.T @ X / 200 + 0.1 * np.eye(4), X.T @ y / 200)
        wanted = np.mean((X @ w - y) ** 2) / 2 + 0.05 * w @ w
        for rows, loss in ((X, None), (scipy.sparse.coo_matrix(X), None), (X, squared)):
            result = crescendo.compare(rows, y, ["lbfgs"], loss=loss, l2=0.1, repeats=1, settings=PLAIN)
            self.assertAlmostEqual(result.summary["problem"]["optimum"], wanted, places=9)

    def test_a_function_takes_its_helpers_along(self):
        methods = [{"method": descent, "step": 0.25}, {"method": "gd", "step": 0.5, "label": "=gd"}]
        result = crescendo.compare(X, Y, methods, repeats=1, settings=PLAIN)
        self.assertAlmostEqual(finals(result)["descent"], finals(result)["=gd"], places=12)
        self.assertEqual(set(result.trace["label"]), {"descent", "=gd"})

    def test_a_function_takes_classes_and_modules_along_and_notices_their_change(self):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.enterContext(mock.patch.object(sys, "path", [str(folder), *sys.path]))
        (folder / "beside.py").write_text("SIZE = 10")
        import beside
        import xml.dom.minidom

        class Options:
            extra = 1

        def sgd(problem, step, rng, more):
            assert xml.dom.minidom.Node
            while True:
                yield -step * problem.gradient(problem.start, range(beside.SIZE + Options.extra + more))

        def batch():
            return crescendo.compare(X, Y, ["gd", partial(sgd, more=2)], passes=1, repeats=1).trace["batch"].min()
        self.assertEqual(batch(), 13)
        (folder / "beside.py").write_text("SIZE = 20 + 0")
        self.assertEqual(batch(), 23)

    def test_a_folder_opens_again_without_pandas(self):
        with tempfile.TemporaryDirectory() as folder, mock.patch.dict(sys.modules, pandas=None):
            crescendo.compare(X, Y, ["saga"], passes=2, repeats=1, out=folder)
            result = crescendo.Result(folder)
            with open(Path(folder) / "trace.csv") as file:
                wanted = [float(row["objective"]) for row in csv.DictReader(file)]
            self.assertIsInstance(result.trace, dict)
            self.assertEqual(result.trace["objective"].tolist(), wanted)
            result.save_figure(Path(folder) / "figure.pdf")
            self.assertTrue((Path(folder) / "figure.pdf").read_bytes().startswith(b"%PDF"))

    def test_bad_input_is_named(self):
        with self.assertRaisesRegex(ValueError, r"\(200, 4\) and \(199,\)"):
            crescendo.compare(X, Y[1:])
        with self.assertRaisesRegex(crescendo.Error, 'the nearest is "saga"'):
            crescendo.compare(X, Y, ["sagga"])
        with self.assertRaisesRegex(TypeError, "cannot go to another process"):
            crescendo.compare(X, Y, [partial(descent, extra=threading.Lock())])
        with self.assertRaisesRegex(crescendo.Error, "--allow-scripts"):
            crescendo.run(Path(__file__).parents[2] / "docs/examples/python/methods.toml")

    def test_a_failed_run_leaves_the_others_result(self):
        broken = {"method": "growing-batch", "step": 0.1, "schedule": {"kind": "formula", "size": "sqrt(20-k)"}}
        with self.assertRaises(crescendo.Error) as caught:
            crescendo.compare(X, Y, ["saga", broken], repeats=2)
        self.assertEqual(caught.exception.result.best, ["SAGA"])

    def test_a_warning_gives_its_remedy_as_an_argument(self):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            crescendo.compare(X * [1, 1, 1, 1e4], Y, ["saga"], settings={"data.scale": "none"})
        advice = " ".join(str(warning.message) for warning in caught)
        self.assertIn("Run 100 passes with settings={'budget.passes': 100}", advice)
        several = r"""Do so with --set data.scale=max-abs --set problem.intercept=true --set 'data.label="it'\''s"'"""
        meant = {"data.scale": "max-abs", "problem.intercept": True, "data.label": "it's"}
        self.assertEqual(advice_for_python(several), f"Do so with settings={meant}")


if __name__ == "__main__":
    unittest.main()
