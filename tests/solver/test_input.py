"""Bad input gets an error that names the cause."""

import numpy as np
import pytest

from priorsr import Prior, recover

GOOD = {"samples": [1, 2, 3], "indices": [0, 2, 5], "n": 8}


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"samples": [1, np.nan, 3]}, "position 1 is NaN"),
        ({"samples": [1, 2, np.inf]}, "infinite"),
        ({"samples": np.ma.array([1, 2, 3], mask=[0, 1, 0])}, "masked"),
        ({"samples": ["a", "b", "c"]}, "must be numbers"),
        ({"samples": [[1, 2, 3]]}, "one-dimensional"),
        ({"samples": [1, 2]}, "lengths differ"),
        ({"samples": [], "indices": []}, "empty"),
        ({"indices": [0, 2, 2]}, "index 2 is repeated"),
        ({"indices": [0, 2, 8]}, "index 8 is out of range"),
        ({"indices": [-1, 2, 5]}, "index -1 is out of range"),
        ({"indices": [0, 2.5, 5]}, "must be integers"),
        ({"indices": [0, np.nan, 5]}, "must be integers"),
        ({"indices": [True, False, True]}, "mask"),
        ({"n": 0}, "positive integer"),
        ({"n": 8.5}, "positive integer"),
        ({"n": 10**12}, "past the limit"),
        ({"n": 1000, "solver": "sdp"}, "past the limit"),
        ({"samples": np.ones(1025), "indices": range(1025), "n": 1025}, "past the limit"),
        ({"prior": [(0.1, 0.2)]}, "must be a Prior"),
        ({"solver": "scs"}, "solver must be"),
        ({"tolerance": 0}, "tolerance"),
        ({"noise": -1}, "noise must be"),
        ({"noise": np.nan}, "noise must be"),
        ({"noise": "some"}, "noise must be"),
        ({"noise": 0.1, "refine": True}, "cannot be combined"),
        ({"noise": 0.1, "solver": "sdp"}, "noiseless"),
        ({"samples": [1, 2j, 3], "real": True}, "imaginary"),
        ({"trend": 3}, "degree from 0 to 2"),
    ],
)
def test_recover_names_the_cause(change, cause):
    with pytest.raises(ValueError, match=cause):
        recover(**GOOD | change)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"bands": []}, "empty"),
        ({"bands": [(0.2, 0.2)]}, "empty"),
        ({"bands": [(1, 0)]}, "empty"),
        ({"bands": (0.1, 0.2)}, "pairs"),
        ({"bands": [(0.1, 0.2), (0.3,)]}, "array of real numbers"),
        ({"bands": [(0.1, 50)]}, "between 0 and 1"),
        ({"bands": [(0.1, np.nan)]}, "finite"),
        ({"bands": [(0.1, 0.2)], "weights": [0]}, "positive"),
        ({"bands": [(0.1, 0.2)], "weights": [-1]}, "positive"),
        ({"bands": [(0.1, 0.2)], "weights": [1, 2]}, "lengths differ"),
        ({"weights": [1]}, "need bands"),
        ({"known": [50]}, "between 0 and 1"),
        ({"known": [0.1j]}, "real numbers"),
    ],
)
def test_prior_names_the_cause(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        Prior(**arguments)


def test_density_must_be_positive():
    with pytest.raises(ValueError, match="densities must be positive"):
        Prior.from_density([(0, 0.5), (0.5, 1)], [2, 0])


def test_the_callers_arrays_are_left_alone():
    samples, indices = np.array([3.0 + 0j, 1, 2]), np.array([5, 0, 2])
    recover(samples, indices, 8)
    assert (samples.tolist(), indices.tolist()) == ([3, 1, 2], [5, 0, 2])
