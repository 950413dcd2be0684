import re

import numpy as np


def numbers(line):
    return np.array(re.findall(r"-?\d+\.?\d*", line), float)


def test_register_volumes(fresh_python, root):
    *_, found, truth = fresh_python(root / "examples/register_volumes.py").splitlines()
    np.testing.assert_allclose(numbers(found)[1:], numbers(truth), atol=0.5)


def test_separate_textures(fresh_python, root, tmp_path):
    assert numbers(fresh_python(root / "examples/separate_textures.py"))[0] > 95
    assert (tmp_path / "textures.png").exists()


def test_match_blocks(fresh_python, root):
    *_, x, y, before, after = numbers(fresh_python(root / "examples/match_blocks.py"))
    assert (x, y) == (13, 17)
    assert after < 7 < 30 < before
