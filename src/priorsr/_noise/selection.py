"""Which lines are significant: a search for the least penalized misfit."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from .._types import Reals
from . import moves
from .level import Level, local_level, white_level
from .newton import NO_LINES, Fit, Lines
from .significance import Significance

# Each step costs the cube of the number of lines: about half a second at this many.
MAX_LINES = 400
# The arithmetic that a search may take, in the units of `Record.work`: about half a minute.
WORK = 1e12
# Batches double, and each reaches 15 dB further down, so a few dozen cover any record.
ROUNDS = 60
# One line at a time is tried only in fits up to this size, where it is cheap and can matter.
FEW_LINES = 48
# Lines not yet fitted pass for noise, so the first of several may each look insignificant. The
# search goes on until the evidence has fallen this far; a line of noise loses about 4.
PATIENCE = 20.0
# With more degrees of freedom than this, even FEW_LINES equal lines each stand out by themselves.
AMPLE_FREEDOM = 2000
# Fits whose log-likelihoods differ by less than this are the same fit, refitted.
SAME_FIT = 0.1


class Selection:
    """The search on one record, at a given noise level or, if that is None, an estimated one."""

    def __init__(self, test: Significance, given: Level | None) -> None:
        self.record, self.test, self.given = test.record, test, given
        # Each line has three parameters. An estimate of the noise needs something left over.
        freedom = self.record.freedom
        self.most = min(-(-freedom // 3) if given else max(freedom - 2, 0) // 3, MAX_LINES)
        self._budget = self.record.work + WORK
        self.cut_short = False
        self._empty = Fit(self.record, NO_LINES)

    def first(self) -> tuple[Fit, Level]:
        """The lines found by building up from none, and the noise that they leave."""
        fit, level = self._stepwise(self._empty, self._white if self.given else local_level)
        self.cut_short = self._exhausted() or fit.size >= MAX_LINES
        if self.cut_short:
            return fit, level
        if level.colour is None:
            return self._explore(fit)
        # A crowd of lines looks like coloured noise too. Keep the likelier account.
        most = fit.size + FEW_LINES
        crowd, white = self._stepwise(fit, white_level, most)
        if self._deviance(crowd, white) < self._deviance(fit, level) and crowd.size >= most:
            crowd, white = self._stepwise(crowd, white_level)
        elif crowd.size < most:
            crowd, white = self._explore(crowd)
        if self._deviance(crowd, white) < self._deviance(fit, level):
            self.cut_short = self._exhausted() or crowd.size >= MAX_LINES
            return crowd, white
        return fit, level

    def second(self, fit: Fit, level: Level, frequencies: Reals) -> tuple[Fit, Level]:
        """The better of `fit` and what the search reaches from these frequencies, in white noise."""
        self._budget = self.record.work + WORK / 2
        start = self._refit(moves.placed(self.record, frequencies[: self.most]), level)
        rival, _ = self._stepwise(start, lambda _: level)
        same = rival.size == fit.size and self._gain(fit, rival) < SAME_FIT
        if same or self._exhausted():
            return fit, level
        return self._explore(fit, rival)

    def _stepwise(
        self, fit: Fit, estimate: Callable[[Fit], Level], most: int = MAX_LINES
    ) -> tuple[Fit, Level]:
        """Drop and add lines in batches until every line is significant and no other is."""
        most, seen = min(most, self.most), set()
        for _ in range(ROUNDS):
            level = estimate(fit)
            if (pruned := self._pruned(fit, level)) is not fit:
                fit, level = pruned, estimate(pruned)
            # A line at the threshold can come and go for ever as the estimate follows it.
            state = (fit.size, round(np.log(fit.misfit + level.variance) * self.record.freedom / 4))
            if fit.size >= most or self._exhausted() or state in seen:
                break
            seen.add(state)
            batch = min(max(moves.CANDIDATES, fit.size), most - fit.size)
            new = moves.additions(fit, self.test.needed(fit, level, new=True), batch)
            if not len(new.frequencies):
                break
            fit = self._refit(fit.lines.join(new), level)
        return fit, level

    def _pruned(self, fit: Fit, level: Level) -> Fit:
        """The fit less every line that the others can do without."""
        while fit.size:
            needed = self.test.needed(fit, level, new=False)
            if not (keep := moves.removals(fit, needed)).all():
                fit = self._refit(fit.lines.take(keep), level)
                continue
            bars = needed(fit.lines.frequencies)
            shares = moves.losses(fit) / bars
            for line in np.argsort(shares)[: (shares < 1).sum()]:
                if self._exhausted():
                    return fit
                rest, loss = moves.without(fit, line)
                if loss < bars[line]:
                    fit = self._refit(rest, level)
                    break
            else:
                break
        return fit

    def _explore(self, *starts: Fit) -> tuple[Fit, Level]:
        """Search on past the last significant line, and back, keeping the best fit of each size.

        This escapes from a wrong early choice, which batches cannot. The noise is taken as white.
        """
        best = {0: self._empty}
        patient = self.given is None and self.record.freedom < AMPLE_FREEDOM

        def improves(fit: Fit) -> bool:
            if better := fit.size not in best or self._gain(best[fit.size], fit) > SAME_FIT:
                best[fit.size] = fit
            return better

        for start in starts:
            improves(start)
        fit = best[starts[-1].size]
        for _ in range(ROUNDS):
            if fit.size > FEW_LINES or self._exhausted():
                break
            while fit not in starts and fit.size > 1:
                line = int(moves.losses(fit).argmin())
                if line == fit.size - 1 and line in best:
                    break  # Dropping the newest line only retraces the last step.
                others = fit.lines.take(np.arange(fit.size) != line)
                if not improves(fewer := self._refit(others, self._white(fit))):
                    break
                fit = fewer
            scores, level = self._scores(best), self._white(fit)
            spent = max(scores.values()) - scores[fit.size] > (PATIENCE if patient else 0)
            explained = fit.misfit < min(level.variance, self.record.freedom * level.variance / 2)
            if spent or explained or fit.size >= self.most:
                break
            new = moves.additions(fit, self.test.needed(fit, level, new=True), 1, forced=True)
            if not len(new.frequencies):
                break
            improves(self._refit(fit.lines.join(new), level))
            fit = best[fit.size + 1]
        scores = self._scores(best)
        fit = best[max(scores, key=scores.__getitem__)]
        fit = self._pruned(fit, self._white(fit))
        return fit, self._white(fit)

    def _scores(self, best: dict[int, Fit]) -> dict[int, float]:
        """The evidence for the fit of each size, summed over the steps that lead up to it."""
        scores = {0: 0.0}
        for smaller, larger in pairwise(sorted(best)):
            scores[larger] = scores[smaller] + self._gain(best[smaller], best[larger])
        return scores

    def _gain(self, old: Fit, new: Fit) -> float:
        """The log-likelihood that `new`, which is no smaller, gains beyond what its lines need."""
        price = self.test.price(new, self._white(new)) - self.test.price(old, self._white(old))
        return self.test.likelihood_gain(old, new, self.given) - price

    def _deviance(self, fit: Fit, level: Level) -> float:
        """Whittle's negative log-likelihood, plus the price of the lines and of the colour."""
        logs = np.log([level.variance]) if level.colour is None else level.colour[1]
        misfit = (self.record.freedom * logs.mean() - 3 * fit.size) / 2
        return float(misfit + self.test.price(fit, level) + len(logs))

    def _white(self, fit: Fit) -> Level:
        return self.given or white_level(fit)

    def _refit(self, lines: Lines, level: Level) -> Fit:
        return moves.refit(self.record, lines, level, moves.ROUGH, self._budget)

    def _exhausted(self) -> bool:
        return self.record.work >= self._budget
