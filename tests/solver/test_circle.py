"""The distance between frequencies."""

import numpy as np
import pytest

from priorsr.internal import circle_distance, circle_offset


def test_frequencies_are_compared_the_short_way_round():
    a, b = np.array([0.3, 0.95, 0.05, 2.1, -0.1]), np.array([0.1, 0.05, 0.95, 0.2, 0.9])
    assert circle_offset(a, b) == pytest.approx([0.2, -0.1, 0.1, -0.1, 0])
    assert circle_distance(a, b) == pytest.approx([0.2, 0.1, 0.1, 0.1, 0])
    assert circle_distance(1e-20, 0) == 1e-20
