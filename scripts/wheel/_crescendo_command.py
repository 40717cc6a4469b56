"""The crescendo command of the wheel. It lies beside the package, so that it starts without importing NumPy."""
import os
import signal
import sys


def main() -> None:
    program = os.path.join(os.path.dirname(__file__), "crescendo", "native", "bin", "crescendo")
    os.environ["CRESCENDO_DEFAULT_PYTHON"] = sys.executable
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it, and the program would inherit that.
    os.execv(program, [program, *sys.argv[1:]])
