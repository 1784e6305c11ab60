"""Which designs of a noisy problem are evaluated again, and what the search takes them to be."""

import attrs
import numpy as np
from numpy.random import Generator

from swarmkit.components.draws import rounded_at_random
from swarmkit.components.smoothing import features, fitted
from swarmkit.components.unit_cube import in_cube
from swarmkit.kernels.arrays import Floats, Indices
from swarmkit.slots.arguments import Designs
from swarmkit.slots.bases import Resampling
from swarmkit.slots.context import Context
from swarmkit.slots.parameters import parameter, state

_TRICKLE = 0.02  # repeats for each new design, which keep track of the noise
_FIRST = 3  # repeats that give a first idea of it
_FELT = 0.03  # of the front's range: an error that gets half of the effort
_GROWTH = 1.08  # of the designs, from one fit to the next
_WINDOW = 1_000, 6_000  # the fit takes the later half of the designs, within these limits
_MOST_COLUMNS = 300
_SURPRISE = 2, 3  # standard errors, past which a worse or better mean outweighs the regression


@attrs.define
class NoResampling(Resampling):
    """Each evaluation is taken at its word, as if the problem were not noisy."""

    name = "none"
    active = False
    depends_on = ()

    def repeats(self, designs: Designs, context: Context, rng: Generator) -> Indices:
        return np.zeros_like(designs.counts)


@attrs.define
class FixedResampling(Resampling):
    """Every design is evaluated equally often, and counts by its mean."""

    name = "fixed"
    depends_on = ()

    replicates: int = parameter(4, "evaluations of each design", low=1, high=10_000, tune=(1, 16))

    def repeats(self, designs: Designs, context: Context, rng: Generator) -> Indices:
        return np.where(designs.counts == 0, self.replicates - 1, 0)


@attrs.define
class AdaptiveResampling(Resampling):
    """Repeats the least known of the best designs, as far as their errors matter.

    A design's estimate blends its own mean with a regression on all recent designs, each weighted
    by its precision. The regression's is found by leaving designs out, so it gains weight only
    where it predicts better than the noise allows a single evaluation to. Repeats grow with the
    error that is left, and with the share of the budget that is spent. A design that is far better
    than a good regression predicts is repeated at once, as it may be a lucky draw.
    """

    name = "adaptive"
    depends_on = ()

    effort: float = parameter(
        0.5, "the most repeats for each new design", low=0, high=100, tune=(0, 3)
    )
    smooth: bool = parameter(True, "blend in the regression")
    fitted_at: Indices | None = state()
    basis: Floats | None = state()
    coefficients: Floats | None = state()
    misfit: Floats | None = state()
    """The regression's variance about the true values, for each column."""

    def repeats(self, designs: Designs, context: Context, rng: Generator) -> Indices:
        m, held = context.objectives, np.flatnonzero(designs.counts)
        new, wanted = len(designs.x) - len(held), np.zeros_like(designs.counts)
        if np.isnan(designs.noise[:m]).all() or not len(held):
            wanted[: min(_FIRST, new // 4 + 1)] = 1
            return wanted
        span = np.fmax.reduce(designs.means[held]) - np.fmin.reduce(designs.means[held])
        need = np.nanmax(self._need(designs.noise, span)[:m])
        rate = _TRICKLE + self.effort * need * context.progress
        total = (
            rounded_at_random(rate * new, rng) if new else max(len(held), context.swarm_size // 4)
        )
        for _ in range(0, total, len(held)):  # round by round, as a front may be small
            counts = (designs.counts + wanted)[held] + rng.random(len(held))
            wanted[held[counts.argsort()[: total - wanted.sum()]]] += 1
        if self.misfit is not None and (gaps := self._gaps(designs, context)) is not None:
            own = designs.variances
            is_lucky = (gaps > _SURPRISE[1] * np.sqrt(own)) & (own > self.misfit)
            wanted[is_lucky.any(axis=1) & (wanted == 0)] = 1
        return wanted

    def learn(self, designs: Designs, context: Context, rng: Generator) -> None:
        count, width = designs.means.shape
        is_current = self.misfit is not None and len(self.misfit) == width
        if not self.smooth or len(context.lower) > _MOST_COLUMNS or not (designs.noise > 0).any():
            return
        if is_current and self.fitted_at is not None and count < _GROWTH * self.fitted_at:
            return
        rows = np.arange(count)[-int(np.clip(count // 2, *_WINDOW)) :]
        rows = rows[np.isfinite(designs.means[rows]).all(axis=1)]
        if len(best := context.archive.f):  # far worse designs would only distort it
            limit = best.max(axis=0) + np.ptp(best, axis=0) / 2 + 3 * designs.noise[: len(best.T)]
            rows = rows[(designs.means[rows, : len(limit)] <= limit).all(axis=1)]
        self.fitted_at, self.misfit = np.array(count), None
        if len(rows) >= 10:
            x, noise = in_cube(designs.x[rows], context), np.nan_to_num(designs.noise)
            fit = fitted(x, designs.means[rows], designs.counts[rows], noise, rng)
            self.basis, self.coefficients, self.misfit = fit

    def estimate(self, designs: Designs, context: Context) -> Floats:
        if (gaps := self._gaps(designs, context)) is None:
            return designs.means
        assert self.misfit is not None
        own = np.nan_to_num(designs.variances)
        misfit = np.maximum(self.misfit, gaps**2 - np.where(gaps < 0, *_SURPRISE) ** 2 * own)
        return designs.means + gaps * own / np.maximum(own + misfit, 1e-300)

    def _gaps(self, designs: Designs, context: Context) -> Floats | None:
        """By how much the regression, if there is one, lies above the means."""
        if self.misfit is None or len(self.misfit) != len(designs.noise):
            return None
        assert self.basis is not None
        assert self.coefficients is not None
        terms = features(in_cube(designs.x, context), self.basis)
        return terms @ self.coefficients - designs.means

    def _need(self, noise: Floats, span: Floats) -> Floats:
        """From 0 to 1: how much of a new design's error a repeat removes, if that error matters."""
        own = np.ones(len(noise))
        if self.misfit is not None and len(self.misfit) == len(noise):
            own = self.misfit / np.maximum(self.misfit + noise**2, 1e-300)
        error = own * noise**2
        return own * error / np.maximum(error + (_FELT * span) ** 2, 1e-300)
