import re

import numpy as np


def numbers(line):
    return np.array(re.findall(r"-?\d+\.?\d*", line), float)


def test_register_volumes(fresh_python, root):
    *_, found, truth = fresh_python(root / "examples/register_volumes.py").splitlines()
    np.testing.assert_allclose(numbers(found)[1:], numbers(truth), atol=0.5)
