"""Which Python runs the scripts, and with which C++ runtime."""
import os
import runpy
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from unittest import mock

ROOT = Path(__file__).parents[2]


class InterpreterTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def test_the_command_line_takes_the_choice_of_the_window(self):
        (self.folder / "crescendo").mkdir()
        (self.folder / "crescendo/crescendo.conf").write_text("[General]\npython=/no/such/python\n")
        done = subprocess.run(
            [os.environ["CRESCENDO_PROGRAM"], "run", ROOT / "docs/examples/python/loss.toml", "--allow-scripts"],
            env={**os.environ, "XDG_CONFIG_HOME": str(self.folder), "CRESCENDO_PYTHON": ""}, capture_output=True)
        self.assertIn(b'"/no/such/python" could not be started', done.stderr)

    def test_only_an_older_runtime_gives_way_to_that_of_the_program(self):
        load = runpy.run_path(ROOT / "core/scripts/crescendo_host/runtime.py")["load_newer_runtime"]
        (self.folder / "lib").mkdir()
        (self.folder / "lib/libstdc++.so.6.0.29").touch()
        (self.folder / "lib/libstdc++.so.6").symlink_to("libstdc++.so.6.0.29")
        self.enterContext(mock.patch.object(sys, "base_prefix", str(self.folder)))
        for version, loads in ((30, True), (29, False), (9, False)):
            with mock.patch("ctypes.CDLL") as loader:
                with mock.patch.dict(os.environ, CRESCENDO_CXX_RUNTIME=f"/lib/libstdc++.so.6.0.{version}"):
                    load()
            self.assertEqual(loader.called, loads)


if __name__ == "__main__":
    unittest.main()
