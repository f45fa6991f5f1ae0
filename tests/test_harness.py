"""What conftest.py promises to every other test."""

import subprocess
import sys
import warnings

import pytest


class Contradiction(RuntimeWarning):
    pass


def test_a_runtime_warning_fails_a_test():
    with pytest.raises(Contradiction):
        warnings.warn("the bound is above the cost", Contradiction, stacklevel=1)


def test_a_runtime_warning_ends_a_process_that_a_test_starts():
    code = "import warnings; warnings.warn('wrong', type('Kind', (RuntimeWarning,), {}))"
    ended = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert ended.returncode == 1
    assert "Kind: wrong" in ended.stderr
