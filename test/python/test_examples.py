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


def test_recover_motion(fresh_python, root, tmp_path):
    unmatched, matched, smoothed = numbers(fresh_python(root / "examples/recover_motion.py")).reshape(3, 2)
    assert (unmatched > 3).all() and (matched < [0.2, 1]).all() and (smoothed < [0.12, 0.45]).all()
    assert (tmp_path / "motion.png").exists()


def test_trace_vessels(fresh_python, root, tmp_path):
    assert 10000 < numbers(fresh_python(root / "examples/trace_vessels.py"))[0] < 60000
    assert (tmp_path / "vessels.png").exists()


def test_compare_bases(fresh_python, root):
    lines = fresh_python(root / "examples/compare_bases.py").splitlines()
    np.testing.assert_allclose([numbers(line)[-1] for line in lines[:7]], [11, 14, 18, 35, 8, 13, 25], atol=1)
    steerable, four_taps, twelve_taps = numbers(lines[6])[-1], numbers(lines[7])[0], numbers(lines[8])[0]
    assert four_taps > 200
    assert twelve_taps > 4 * steerable


def test_sequency_gains(fresh_python, root, tmp_path):
    assert "(c) multiband 1.0 0.5 0.5 1.0 0.25" in fresh_python(root / "examples/sequency_gains.py")
    assert (tmp_path / "gains.png").exists()


def test_compress_head(fresh_python, root):
    decibels = numbers(fresh_python(root / "examples/compress_head.py"))
    assert len(set(decibels)) == 3
    assert decibels.min() > 30


def test_flatten_retina(fresh_python, root, tmp_path):
    _, errors, bounds = numbers(fresh_python(root / "examples/flatten_retina.py")).reshape(3, 3).T
    assert (errors <= bounds).all()
    assert errors[0] > errors[1] > errors[2] > 0
    assert (tmp_path / "flattened.png").exists()


def test_split_bands(fresh_python, root, tmp_path):
    assert numbers(fresh_python(root / "examples/split_bands.py"))[0] < 1e-3
    assert (tmp_path / "bands.png").exists()


def test_restore_beads(fresh_python, root, tmp_path):
    blurred, restored = numbers(fresh_python(root / "examples/restore_beads.py"))
    assert blurred < 15 < 45 < restored
    assert (tmp_path / "beads.png").exists()


def test_enhance_vessels(fresh_python, root, tmp_path):
    assert 10 < numbers(fresh_python(root / "examples/enhance_vessels.py"))[0] < 20
    assert (tmp_path / "vesselness.png").exists()


def test_find_spots(fresh_python, root, tmp_path):
    right, true, found, percent = numbers(fresh_python(root / "examples/find_spots.py"))
    assert right == true == found
    assert percent < 10
    assert (tmp_path / "spots.png").exists()


def test_segment_watershed(fresh_python, root, tmp_path):
    assert 100 < numbers(fresh_python(root / "examples/segment_watershed.py"))[0] < 400
    assert (tmp_path / "watershed.png").exists()
