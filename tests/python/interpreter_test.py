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

    def errors_of_a_script(self):
        own = {"XDG_CONFIG_HOME": str(self.folder), "CRESCENDO_PYTHON": "",
               "CRESCENDO_DEFAULT_PYTHON": "/python/of/wheel"}
        return subprocess.run(
            [os.environ["CRESCENDO_PROGRAM"], "run", ROOT / "docs/examples/python/loss.toml", "--allow-scripts"],
            env={**os.environ, **own}, capture_output=True).stderr

    def test_the_command_line_takes_the_choice_of_the_window(self):
        (self.folder / "crescendo").mkdir()
        (self.folder / "crescendo/crescendo.conf").write_text("[General]\npython=/no/such/python\n")
        self.assertIn(b'"/no/such/python" could not be started', self.errors_of_a_script())

    def test_the_python_of_the_wheel_is_the_default(self):
        self.assertIn(b'"/python/of/wheel" could not be started', self.errors_of_a_script())

    def test_the_newer_runtime_is_loaded(self):
        load = runpy.run_path(ROOT / "core/scripts/crescendo_host/runtime.py")["load_newer_runtime"]
        (self.folder / "lib").mkdir()
        of_python, of_program = self.folder / "lib/libstdc++.so.6", self.folder / "libstdc++.so.6"
        of_python.write_bytes(b"GLIBCXX_3.4.9\0GLIBCXX_3.4.29\0")
        self.enterContext(mock.patch.object(sys, "base_prefix", str(self.folder)))
        self.enterContext(mock.patch.dict(os.environ, CRESCENDO_CXX_RUNTIME=str(of_program)))
        for version, newer in ((30, of_program), (29, of_python), (9, of_python)):
            of_program.write_text(f"GLIBCXX_3.4.{version}\0")
            with mock.patch("ctypes.CDLL") as loader:
                load()
            self.assertEqual(loader.call_args.args[0], str(newer))


if __name__ == "__main__":
    unittest.main()
