"""Tables from Python and from Parquet files, and the models that come back."""
import importlib.util
import os
import tempfile
import unittest
import warnings
from pathlib import Path
from unittest import mock

import numpy as np
import pandas
import scipy.sparse

import crescendo

QUICK = {"methods": ["lbfgs"], "passes": 60, "repeats": 1}


def shops(rows=300):
    rng = np.random.default_rng(0)
    table = pandas.DataFrame({
        "size": 5 + 30 * rng.normal(size=rows), "count": pandas.array(rng.integers(9, size=rows), "Int64"),
        "colour": rng.choice(["red", "green", "blue"], rows), "open": rng.random(rows) < 0.5,
        "shop": pandas.Categorical(rng.choice([10, 500, 9000], rows)), "day": pandas.date_range("2020", periods=rows)})
    table.loc[::17, "count"] = pandas.NA
    table.loc[::23, "colour"] = None
    score = table["size"] / 30 + 2 * (table["shop"] == 500) + rng.logistic(size=rows)
    return table.assign(sold=np.where(score > 1, "yes", "no"))


def optimum(*data, **options):
    return crescendo.compare(*data, **QUICK, **options).summary["problem"]["optimum"]


class TablesTest(unittest.TestCase):
    def setUp(self):
        warnings.simplefilter("ignore")
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.enterContext(mock.patch.dict(os.environ, XDG_CACHE_HOME=str(self.folder)))

    def optimum_of_text(self):
        shops().astype({"open": int}).to_csv(self.folder / "shops.csv", index=False)
        return optimum(self.folder / "shops.csv", "sold", settings={"data.categorical": ["shop"]})

    def test_a_frame_is_read_as_its_text_would_be(self):
        table, wanted = shops(), self.optimum_of_text()
        self.assertAlmostEqual(optimum(table, "sold"), wanted, places=12)
        self.assertAlmostEqual(optimum(table.drop(columns="sold"), table["sold"]), wanted, places=12)

    @unittest.skipUnless(importlib.util.find_spec("pyarrow"), "Debian 12 has no pyarrow")
    def test_parquet_and_feather_keep_their_types(self):
        shops().set_axis(np.arange(300) ** 2).to_parquet(self.folder / "shops.parquet")
        shops().to_feather(self.folder / "shops.feather")
        for name in ("shops.parquet", "shops.feather"):
            self.assertAlmostEqual(optimum(self.folder / name, "sold"), self.optimum_of_text(), places=12)

    def test_a_missing_pyarrow_is_named(self):
        (self.folder / "pyarrow.py").write_text("raise ImportError")
        (self.folder / "shops.parquet").write_bytes(b"PAR1" + bytes(100))
        with mock.patch.dict(os.environ, PYTHONPATH=str(self.folder)):
            with self.assertRaisesRegex(crescendo.Error, "shops.parquet: .* lacks pyarrow; install it"):
                optimum(self.folder / "shops.parquet")

    def test_masked_values_are_missing(self):
        rng = np.random.default_rng(1)
        X, y, mask = rng.normal(size=(150, 3)), rng.normal(size=150), rng.random((150, 3)) < 0.1
        wanted = optimum(np.where(mask, np.nan, X), y)
        self.assertEqual(optimum(np.ma.array(np.where(mask, 1e6, X), mask=mask), y), wanted)
        self.assertAlmostEqual(optimum(pandas.DataFrame(np.where(mask, np.nan, X)), y), wanted, places=12)

    def test_the_model_predicts_as_it_was_tested(self):
        training, test = shops()[:200], shops()[200:]
        for label, model in (("sold", None), ("sold", "network"), ("shop", None), ("shop", "network")):
            result = crescendo.compare(training, label, test=test, model=model, jobs=1, **QUICK)
            errors = result.predict(test.drop(columns=label).iloc[:, ::-1]) != test[label].to_numpy()
            self.assertAlmostEqual(errors.mean(), result.ranking["test_error"][0])
            self.assertNotIn("weights", result.summary["runs"][0])

    def test_the_weights_are_in_the_units_of_the_data(self):
        X = np.random.default_rng(2).normal(size=(50, 2)) * [1, 1000] + 7
        y = X @ [2, 0.003] + 5
        for rows, scale in ((X, "standardize"), (scipy.sparse.csr_matrix(X), "max-abs")):
            result = crescendo.compare(rows[:40], y[:40], ["newton"], test=(rows[40:], y[40:]), l2=0, repeats=1,
                                       settings={"data.scale": scale})
            np.testing.assert_allclose([result.model[name] for name in ("1", "2", "(offset)")], [2, 0.003, 5], 1e-5)
            np.testing.assert_allclose(result.predict(rows), y, 1e-5)

    def test_bad_tables_are_named(self):
        with self.assertRaisesRegex(ValueError, "no column 'sale'"):
            optimum(shops(), "sale")
        with self.assertRaisesRegex(ValueError, "2 columns are called 'size'"):
            optimum(shops().rename(columns={"count": "size"}), "sold")
        with self.assertRaisesRegex(TypeError, "'size' holds lists"):
            optimum(shops(3).assign(size=[[1], [2], [3]]), "sold")
        with self.assertRaisesRegex(crescendo.Error, 'needs just one column "size"'):
            optimum(shops(), "sold", test=shops().drop(columns="size"))
        with self.assertRaisesRegex(crescendo.Error, "line 3: .* is not a finite number"):
            optimum(shops().assign(size=lambda table: table["size"].where(table.index != 2, np.inf)), "sold")


if __name__ == "__main__":
    unittest.main()
