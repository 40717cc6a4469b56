"""PyTorch models, against the built-in linear model and against a loop written by hand."""
import json
import os
import tempfile
import unittest
import warnings
from pathlib import Path
from unittest import mock

import numpy as np
import torch

import crescendo
from crescendo._program import call

ROWS = '[data]\ngenerator = "two-gaussians"\nrows = 120\nfeatures = 5\ntest_fraction = 0.25\n'
LINEAR = """
import torch
def model(features, outputs):
    layer = torch.nn.Linear(features, outputs).double()
    for tensor in layer.parameters():
        torch.nn.init.zeros_(tensor)
    return layer
"""
IMAGES = """
import torch
from torch import nn
def data():
    images = torch.randn(90, 2, 3, generator=torch.Generator().manual_seed(1))
    rows = torch.utils.data.TensorDataset(images, images[:, 0].argmax(1))
    return torch.utils.data.Subset(rows, range(60)), torch.utils.data.Subset(rows, range(60, 90))
def model(features, outputs):
    return nn.Sequential(nn.Flatten(), nn.Linear(features, 8), nn.BatchNorm1d(8), nn.Dropout(), nn.Linear(8, outputs))
"""


class TorchTest(unittest.TestCase):
    def setUp(self):
        warnings.simplefilter("ignore")
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.enterContext(mock.patch.dict(os.environ, XDG_CACHE_HOME=str(self.folder)))

    def race(self, script, data, problem, runs, options=()):
        if script:
            (self.folder / "net.py").write_text(script)
            problem += '\nmodel = "torch"\nscript = "net.py"'
        tables = "".join(f"[[run]]\n{run}\n".replace("; ", "\n") for run in runs)
        text = f'{data}[problem]\n{problem}\n[budget]\npasses = 3\ncheckpoints = 3\n{tables}[[plot]]\ny = "test_error"'
        (self.folder / "race.toml").write_text(text)
        call("run", self.folder / "race.toml", "--allow-scripts", "--jobs=1", "--out", self.folder / "out", *options)
        return crescendo.Result(self.folder / "out").summary["runs"]

    def assert_as_built_in(self, data, problem, runs):
        for ours, built_in in zip(*(self.race(script, data, problem, runs) for script in (LINEAR, ""))):
            for key in ("objective", "test_loss", "test_error", "iterations"):
                self.assertAlmostEqual(ours[key], built_in[key], places=9, msg=ours["label"])

    def test_every_update_and_schedule_gives_the_built_in_numbers(self):
        updates = ("plain", "momentum", "nesterov", "adagrad", "adam", "adamw")
        runs = [f'method = "sgd"; batch = 7; step = 0.1; update = "{update}"' for update in updates]
        runs += ['method = "gd"; step = 0.5', 'method = "sgd"; step = 0.1; average = true; decay = "cosine"']
        runs += [f'method = "growing-batch"; step = 0.1; schedule = {{kind = "{kind}"}}'
                 for kind in ("recurrence", "norm-test", "inner-product")]
        self.assert_as_built_in(ROWS, "l2 = 0.05\nintercept = true", runs)

    def test_every_loss_gives_the_built_in_numbers(self):
        run = ['method = "sgd"; batch = 7; step = 0.05']
        self.assert_as_built_in(ROWS.replace("two-gaussians", "gaussian-classes"), "intercept = true\nl1 = 0.05", run)
        for loss in ("squared", "huber", "squared-hinge"):
            self.assert_as_built_in(ROWS, f'intercept = true\nloss = "{loss}"', run)

    def test_a_run_is_the_loop_that_one_would_write(self):
        own_loss = "loss = nn.CrossEntropyLoss(label_smoothing=0.1)"
        run = 'method = "sgd"; batch = 10; step = 0.01; optimizer = "torch.optim.RMSprop"; parameters = {alpha = 0.9}'
        # Before batch normalisation, a bias has a gradient of pure round-off, which RMSprop magnifies.
        source = IMAGES.replace("Linear(features, 8)", "Linear(features, 8, bias=False)") + own_loss
        ours, = self.race(source, "", "l2 = 0", [run], ["--weights", "--log-samples"])
        exec(source, script := {})
        training, test = script["data"]()
        torch.manual_seed(int(ours["weights"][-1]))
        net = script["model"](6, 3)
        optimizer = torch.optim.RMSprop(net.parameters(), 0.01, alpha=0.9)
        for line in (self.folder / "out/samples.jsonl").read_text().splitlines():
            images, labels = training[json.loads(line)["rows"]]
            optimizer.zero_grad()
            script["loss"](net(images), labels).backward()
            optimizer.step()
        images, labels = test[list(range(30))]
        self.assertAlmostEqual(ours["test_loss"], script["loss"](net.eval()(images), labels).item(), places=5)
        self.assertAlmostEqual(ours["test_error"], np.mean((net(images).argmax(1) != labels).numpy()))

    def test_a_function_is_tuned_on_validation_rows_and_predicts(self):
        def model(features, outputs):
            return torch.nn.Sequential(torch.nn.LazyLinear(6), torch.nn.BatchNorm1d(6), torch.nn.Linear(6, outputs))
        X = np.random.default_rng(0).normal(size=(300, 4))
        y = np.where(X[:, 0] + X[:, 1] ** 2 > 1, "far", "near")
        result = crescendo.compare(X[:200], y[:200], [{"method": "sgd", "batch": 20}], test=(X[200:], y[200:]), jobs=1,
                                   model=model, passes=3, repeats=1, settings={"data.validation_fraction": 0.2})
        self.assertEqual(result.summary["curves"][0]["tuning"]["for"], "validation-loss")
        self.assertAlmostEqual(np.mean(result.predict(X[200:]) != y[200:]), result.ranking["test_error"][0])
        self.assertEqual(result.model["0.weight"].shape, (6, 4))

    def test_the_example_learns_tiny_images(self):
        rng = np.random.default_rng(0)
        labels = rng.integers(3, size=200)
        np.savez(self.folder / "images.npz", X=rng.normal(size=(200, 16)) + 4 * np.eye(16)[5 * labels], y=labels)
        call("run", Path(__file__).parents[2] / "docs/examples/python/convnet.toml", "--allow-scripts", "--jobs=1",
             "--data", self.folder / "images.npz", "--set=data.test_fraction=0.2", "--set=repeats=1",
             "--out", self.folder)
        self.assertLess(crescendo.Result(self.folder).ranking["test_error"].max(), 0.2)

    def test_what_cannot_work_is_refused_with_the_reason(self):
        for script, problem, run, reason in (
                (LINEAR, "", 'method = "saga"', "takes sgd, growing-batch or gd"),
                (LINEAR, "", 'method = "sgd"; optimizer = "LBFGS"', "several times"),
                (LINEAR, 'device = "abacus"', 'method = "sgd"', "device abacus cannot be used"),
                (LINEAR.replace("outputs).", "2)."), "", 'method = "sgd"', r"shape \(2, 2\)"),
                (LINEAR + "def loss(z, y): return (z + 1).sum()", "", 'method = "sgd"', "not their sum"),
                ("", "", 'method = "sgd"; optimizer = "Adam"', 'needs model = "torch"')):
            with self.assertRaisesRegex(crescendo.Error, reason):
                self.race(script, ROWS, problem, [run])

    def test_the_sampler_grows_across_epochs_and_takes_each_row_once(self):
        sampler = crescendo.torch.GrowingBatchSampler(1000, [(0, 10), (2, 250)])
        loader = torch.utils.data.DataLoader(range(1000), batch_sampler=sampler, num_workers=1)
        for first in (10, 50, 250, 250):
            expected = len(loader)
            batches = [batch.tolist() for batch in loader]
            self.assertEqual((len(batches), len(batches[0])), (expected, first))
            self.assertEqual(sorted(sum(batches, [])), list(range(1000)))

    def test_its_data_need_consent_too(self):
        (self.folder / "net.py").write_text(f"open({str(self.folder / 'ran')!r}, 'w')")
        for command in ("inspect", "compare"):
            with self.assertRaisesRegex(crescendo.Error, "allow"):
                call(command, self.folder / "net.py")
        self.assertFalse((self.folder / "ran").exists())


if __name__ == "__main__":
    unittest.main()
