"""Each claim of Sections VI and VII in our words, with its experiment and its test."""

from collections.abc import Callable
from typing import NamedTuple

from . import tests
from .evidence import Evidence


class Claim(NamedTuple):
    place: str
    statement: str
    experiment: str
    test: Callable[[Evidence, str], tests.Finding]


CLAIMS = [
    Claim(
        "Theorem VI.1",
        "A dual certificate makes the true signal the one solution of the weighted program.",
        "a1",
        tests.certificate_implies_recovery,
    ),
    Claim(
        "Corollary VI.2",
        "The same holds for the block program.",
        "b1",
        tests.certificate_implies_recovery,
    ),
    Claim(
        "Theorem VI.3",
        "With 3s samples the certifying polynomial almost surely exists.",
        "three_s",
        tests.polynomial_exists,
    ),
    Claim(
        "Theorem VI.3",
        "With 3s samples and narrow enough blocks, the signal is recovered.",
        "three_s",
        tests.always_recovers,
    ),
    Claim(
        "Section VI",
        "With every pole known, s samples recover the signal.",
        "all_known",
        tests.always_recovers,
    ),
    Claim(
        "A.1",
        "The weights recover a fully sampled signal that the standard method does not.",
        "a1",
        tests.prior_rescues,
    ),
    Claim(
        "A.1",
        "There the standard method finds none of the frequencies.",
        "a1",
        tests.standard_finds_nothing,
    ),
    Claim("A.2", "The weighted method succeeds about twice as often.", "a2", tests.about_twice),
    Claim(
        "B.1",
        "Three blocks recover a signal that the standard method does not.",
        "b1",
        tests.prior_rescues,
    ),
    Claim("B.2", "Three blocks improve recovery greatly.", "b2", tests.large_gain),
    Claim(
        "B.3",
        "Narrow blocks recover, from under 3s samples, a signal that the standard method does not.",
        "b3",
        tests.prior_rescues,
    ),
    Claim(
        "B.3",
        "There the standard method finds none of the frequencies.",
        "b3",
        tests.standard_finds_nothing,
    ),
    Claim("B.4", "Narrow blocks succeed considerably more often.", "b4", tests.large_gain),
    Claim("B.4", "With narrow blocks, 3s samples suffice.", "b4", tests.three_s_suffice),
    Claim("C.1", "Success grows with the number p of known poles.", "c1", tests.grows_with_p),
    Claim(
        "C.1",
        "Known poles make it likelier that at least some unknown line is recovered.",
        "c1",
        tests.finds_some,
    ),
    Claim("C.2", "Success grows with p in a long signal.", "c2", tests.grows_with_p),
    Claim("C.3", "Success grows with p across the numbers of samples.", "c3", tests.grows_with_p),
    Claim(
        "C.3",
        "Known poles reach the same probability with fewer samples.",
        "c3",
        tests.fewer_samples,
    ),
    Claim(
        "C.4",
        "With known poles, little is lost when the lines keep no separation.",
        "c4",
        tests.little_loss,
    ),
    Claim(
        "C.4",
        "Known poles recover some signals with close lines where the standard method finds none.",
        "c4",
        tests.rescues_close_lines,
    ),
    Claim(
        "C.1, C.2, C.4",
        "The cases 0 < k ≤ p are invalid: they do not occur.",
        "c1, c2, c4",
        tests.invalid_cases_absent,
    ),
]
