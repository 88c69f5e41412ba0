"""Which lines are significant: a search for the least penalized misfit."""

from functools import partial

import numpy as np

from .._types import Reals
from . import moves
from .atoms import SHORT
from .level import Level, detection_level, local_level, white_level
from .newton import NO_LINES, Fit, Lines
from .record import Record

MAX_LINES = 400
WORK = 1e12
ROUNDS = 60
# One line at a time is tried only in fits up to this size, where it is cheap and can matter.
FEW_LINES = 64
# Lines not yet fitted pass for noise, so the first of several may each look insignificant. The
# search goes on until the evidence has fallen this far; a line of noise loses about 5.
PATIENCE = 20.0


class Selection:
    """The search on one record, at a given noise level or, if that is None, an estimated one."""

    def __init__(self, record: Record, given: Level | None) -> None:
        self.record, self.given = record, given
        self.detection = detection_level(record)
        # Each line has three parameters. An estimate of the noise needs something left over.
        room = -(-record.freedom // 3) if given else max(record.freedom - 2, 0) // 3
        self.most = min(room, MAX_LINES)
        self.budget = record.work + WORK
        self.empty = Fit(record, NO_LINES)

    @property
    def exhausted(self) -> bool:
        return self.record.work >= self.budget

    def evidence(self, frequencies: Reals) -> Reals:
        """The log-likelihood that a line must gain: more in a band that is less likely."""
        weights = self.record.arcs[:, 2]
        if weights.max() == self.record.lightest:
            return np.full(len(frequencies), self.detection)
        weights = np.minimum(self.record.prior.weight(frequencies), weights.max())
        return self.detection + np.log(weights / self.record.lightest)

    def first(self) -> tuple[Fit, Level]:
        """The lines found by building up from none, and the noise that they leave."""
        fit, level = self.stepwise(self.empty, self.given, self.most, coloured=True)
        if level.colour is None:
            return self.explore(fit)
        # A crowd of lines looks like coloured noise too. Keep the likelier account.
        most = min(fit.size + FEW_LINES, self.most)
        crowd, white = self.stepwise(fit, None, most)
        if crowd.size < most:
            crowd, white = self.explore(crowd)
            if self._deviance(crowd, white) < self._deviance(fit, level):
                return crowd, white
        return fit, level

    def second(self, fit: Fit, level: Level, frequencies: Reals) -> tuple[Fit, Level]:
        """The better of `fit` and what the search reaches from these frequencies."""
        record = self.record
        start = self._refit(moves.placed(record, frequencies[: self.most]), level)
        rival, _ = self.stepwise(start, level, self.most)
        if level.colour is None:
            return self.explore(fit, rival) if self._differ(fit, rival) else (fit, level)
        return fit, level

    def _differ(self, fit: Fit, rival: Fit) -> bool:
        variance = (self.given or white_level(fit)).variance
        return rival.size != fit.size or rival.misfit < fit.misfit - variance

    def stepwise(
        self, fit: Fit, fixed: Level | None, most: int, coloured: bool = False
    ) -> tuple[Fit, Level]:
        """Drop and add lines in batches until every line is significant and no other is."""
        estimate = local_level if coloured else white_level
        level = fixed or estimate(fit)
        fit, seen = self._pruned(fit, level), set()
        for _ in range(ROUNDS):
            # A line at the threshold can come and go for ever as the estimate follows it.
            state = (fit.size, round(np.log(fit.misfit + level.variance) * fit.record.freedom))
            if fit.size >= most or self.exhausted or state in seen:
                break
            seen.add(state)
            batch = min(max(moves.CANDIDATES, fit.size), most - fit.size)
            new = moves.additions(fit, partial(self._needed, level), batch)
            if not len(new.frequencies):
                break
            fit = self._refit(fit.lines.join(new), level)
            level = fixed or estimate(fit)
            fit = self._pruned(fit, level)
        return fit, level

    def _pruned(self, fit: Fit, level: Level) -> Fit:
        """The fit less every line that the others can do without."""
        needed = partial(self._needed, level)
        while fit.size:
            if not (keep := moves.removals(fit, needed)).all():
                fit = self._refit(fit.lines.take(keep), level)
                continue
            bars = needed(fit.lines.frequencies)
            shares = moves.losses(fit) / bars
            for line in np.argsort(shares)[: (shares < 1).sum()]:
                if self.exhausted:
                    return fit
                rest, loss = moves.without(fit, line, level.variance)
                if loss < bars[line]:
                    fit = self._refit(rest, level)
                    break
            else:
                break
        return fit

    def explore(self, *starts: Fit) -> tuple[Fit, Level]:
        """Search on past the last significant line, and back, keeping the best fit of each size.

        This escapes from a wrong early choice, which batches cannot. The noise is taken as white.
        """
        record, best = self.record, {0: self.empty}
        patience = PATIENCE if self.given is None and record.m <= SHORT else 0.0

        def improves(fit: Fit) -> bool:
            old = best.get(fit.size)
            if better := old is None or self._gain(old, fit) > 10 * moves.ROUGH:
                best[fit.size] = fit
            return better

        for start in starts:
            improves(start)
        fit = best[starts[-1].size]
        for _ in range(ROUNDS):
            if fit.size > FEW_LINES or self.exhausted:
                break
            while fit.size > 1:
                line = int(moves.losses(fit).argmin())
                if fit.size - 1 in best and line == fit.size - 1 and fit not in starts:
                    break  # Dropping the newest line only retraces the last step.
                if fit.size - 1 not in best and self._is_clear(fit):
                    break
                others = fit.lines.take(np.arange(fit.size) != line)
                if not improves(fewer := self._refit(others, self._white(fit))):
                    break
                fit = fewer
            scores, level = self._scores(best), self._white(fit)
            if fit.size >= self.most or max(scores.values()) - scores[fit.size] > patience:
                break
            if level.variance * record.freedom * 1e-3 > fit.misfit:
                break  # Nothing is left to explain.
            new = moves.additions(fit, partial(self._needed, level), 1, forced=True)
            if not len(new.frequencies):
                break
            improves(self._refit(fit.lines.join(new), level))
            fit = best[fit.size + 1]
        scores = self._scores(best)
        fit = best[max(scores, key=scores.__getitem__)]
        fit = self._pruned(fit, self._white(fit))
        return fit, self._white(fit)

    def _is_clear(self, fit: Fit) -> bool:
        return bool(
            (moves.losses(fit) > self._needed(self._white(fit), fit.lines.frequencies)).all()
        )

    def _scores(self, best: dict[int, Fit]) -> dict[int, float]:
        """The evidence for the fit of each size, summed over the steps that lead up to it."""
        fits = [best[size] for size in sorted(best)]
        totals = np.cumsum([0.0, *map(self._gain, fits, fits[1:])])
        return {fit.size: total for fit, total in zip(fits, totals, strict=True)}

    def _gain(self, old: Fit, new: Fit) -> float:
        """The log-likelihood that `new`, which is no smaller, gains beyond what its lines need."""
        price = self.evidence(new.lines.frequencies).sum()
        price -= self.evidence(old.lines.frequencies).sum()
        if self.given:
            return float((old.misfit - new.misfit) / (2 * self.given.variance) - price)
        level = white_level(new)
        least = level.freedom * level.variance
        ratio = max(old.misfit, self.record.floor**2 * level.freedom / self.record.parts) / least
        return float(level.freedom / 2 * np.log(ratio) - price)

    def _deviance(self, fit: Fit, level: Level) -> float:
        """Whittle's negative log-likelihood, plus the price of the lines and of the colour."""
        logs = np.log([level.variance]) if level.colour is None else level.colour[1]
        price = self.evidence(fit.lines.frequencies).sum() + len(logs)
        return float(self.record.freedom / 2 * logs.mean() + price - 1.5 * fit.size)

    def _white(self, fit: Fit) -> Level:
        return self.given or white_level(fit)

    def _needed(self, level: Level, frequencies: Reals) -> Reals:
        return level.needed(frequencies, self.evidence(frequencies))

    def _refit(self, lines: Lines, level: Level) -> Fit:
        """Refit; and again if that shows the noise to be far lower than was thought."""
        variance = level.least(lines.frequencies)
        while True:
            fit = moves.refit(self.record, lines, variance, budget=self.budget)
            if self.given or (lower := white_level(fit).variance) > variance / 10:
                return fit
            lines, variance = fit.lines, lower
