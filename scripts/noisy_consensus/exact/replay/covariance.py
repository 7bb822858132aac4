"""The covariance of the nodes' values, carried along a log: S ← PSP + Σ, with Σ the noise's.

S is that of the values x, and not of the disagreement Ωx. So the noise touches only its diagonal, and an
update only the rows and columns of its own nodes. Ω is applied to what is read off: with u = S1,

    (ΩSΩ)_ii = S_ii − 2u_i/N + 1ᵀu/N².
"""

from __future__ import annotations

from array import array

import numpy as np

from noisy_consensus.exact.replay import series
from noisy_consensus.graphs.network import Floats, Indices
from noisy_consensus.models.recorded import Spell, Update

LONGEST_STEPPED = 8
"""A dense update is applied tick by tick in a spell up to this length. The closed form costs as much."""
NODES_PER_STEPPED_TICK = 20
"""A sparse one costs N² a tick and the closed form N³, so the two meet near N/20 ticks."""
CENTRE_EVERY = 10_000
"""The mean of x wanders, and its variance would drown the rest. It is removed after this many ticks."""
BLOCK = 4096
"""The error of a long spell is evaluated at this many ticks at a time, to bound the memory."""


class Tally:
    """The errors of a run of ticks: their sum for each node, and their mean over the nodes at some ticks.

    Those ticks include the worst, the ends of each spell, and every ``stride``-th at which any link is on.
    While none is on, the error follows a straight line.
    """

    def __init__(self, nodes: int, stride: int) -> None:
        self.stride = stride
        self.ticks, self.errors = array("q"), array("d")
        self.worst = -np.inf
        self.variances, self.row_sums = np.zeros(nodes), np.zeros(nodes)
        """The sums over the ticks of diag S and of u."""

    @property
    def node_sums(self) -> Floats:
        """The sum over the ticks of diag ΩSΩ."""
        nodes = len(self.variances)
        return self.variances - (2 * self.row_sums - self.row_sums.mean()) / nodes

    def record(self, tick: int, error: float) -> None:
        """Note the error just after a tick."""
        self.ticks.append(tick)
        self.errors.append(error)
        self.worst = max(self.worst, error)

    def record_course(self, start: int, length: int, course: series.Course) -> None:
        """Note the errors of a spell that was summed in closed form."""
        peak = course.peak(length, self.worst) or length
        regular = np.arange(-start % self.stride + 1, length, self.stride)
        elapsed = np.union1d(regular, [1, peak, length])
        for begin in range(0, len(elapsed), BLOCK):
            errors = course.at(elapsed[begin : begin + BLOCK])
            self.errors.frombytes(errors.tobytes())
            self.worst = max(self.worst, errors.max())
        self.ticks.frombytes((start + elapsed - 1).astype(np.int64).tobytes())


class Covariance:
    """S, with u = S1 and, while it is wanted, the product Φ of the updates so far.

    They lie side by side in one array [S | u | Φ], since an update multiplies the same rows of all three.
    """

    def __init__(self, start: Floats, noise: Floats, *, with_product: bool) -> None:
        self._nodes, self._noise = len(noise), noise
        self._total_noise = float(noise.sum())
        self._has_equal_noise = bool(noise.min() == noise.max())
        columns = [start, np.zeros((self._nodes, 1))]
        if with_product:
            columns.append(np.eye(self._nodes) - 1 / self._nodes)
        self._hold(np.hstack(columns))
        self.centred()

    def _hold(self, rows: Floats) -> None:
        self._rows = rows
        self._diagonal = np.einsum("ii->i", rows[:, : self._nodes])  # views, which can be written to
        self._row_sums = rows[:, self._nodes]

    @property
    def product(self) -> Floats:
        """Φ, on the disagreement."""
        return self._rows[:, self._nodes + 1 :]

    def drop_product(self) -> None:
        """Stop carrying Φ."""
        self._hold(self._rows[:, : self._nodes + 1].copy())

    def centred(self) -> Floats:
        """Replace S by ΩSΩ, which changes no error, and return it."""
        matrix = self._rows[:, : self._nodes]
        matrix -= matrix.mean(axis=0)
        matrix -= matrix.mean(axis=1, keepdims=True)
        self._row_sums[:] = 0
        self._uncentred_ticks = 0
        return matrix

    def advance(self, spell: Spell, tally: Tally) -> None:
        """Pass through one spell, and add its errors to the tally."""
        start, length, update = spell
        longest_stepped = LONGEST_STEPPED
        if update.is_sparse:
            longest_stepped = max(longest_stepped, update.size // NODES_PER_STEPPED_TICK)
        if update.size == 0:
            self._wait(start, length, tally)
        elif length <= longest_stepped:
            for tick in range(start, start + length):
                self._step(tick, update, tally)
        else:
            self._leap(start, length, update, tally)
        if self._uncentred_ticks > CENTRE_EVERY:
            self.centred()

    def _error(self) -> float:
        """tr ΩSΩ / N. No update changes 1ᵀS1, so it is the sum of the noise since S was centred."""
        mean_part = self._uncentred_ticks * self._total_noise / self._nodes
        return (float(self._diagonal.sum()) - mean_part) / self._nodes

    def _store(self, nodes: Indices | slice, rows: Floats) -> None:
        """Write the rows of some nodes, and by symmetry their columns."""
        self._rows[nodes] = rows
        if not isinstance(nodes, slice):
            self._rows[:, nodes] = rows[:, : self._nodes].T

    def _step(self, tick: int, update: Update, tally: Tally) -> None:
        """One tick."""
        nodes, matrix = update.nodes, update.matrix
        rows = matrix @ self._rows[nodes]
        rows[:, nodes] = matrix @ rows[:, nodes].T
        self._store(nodes, rows)
        self._diagonal += self._noise
        self._row_sums += self._noise
        self._uncentred_ticks += 1
        tally.variances += self._diagonal
        tally.row_sums += self._row_sums
        tally.record(tick, self._error())

    def _wait(self, start: int, length: int, tally: Tally) -> None:
        """A spell in which no link is on."""
        before = self._error()
        variances, row_sums = self._add_noise(length)
        tally.variances += variances
        tally.row_sums += row_sums
        slope = self._total_noise * (self._nodes - 1) / self._nodes**2
        if length > 1:
            tally.record(start, before + slope)
        tally.record(start + length - 1, before + length * slope)

    def _add_noise(self, length: int) -> tuple[Floats, Floats]:
        """Add the noise of some ticks with no update, and return the sums of diag S and of u over them."""
        added = length * self._noise
        rise = (length + 1) / 2 * added
        sums = length * self._diagonal + rise, length * self._row_sums + rise
        self._diagonal += added
        self._row_sums += added
        self._uncentred_ticks += length
        return sums

    def _leap(self, start: int, length: int, update: Update, tally: Tally) -> None:
        """A whole spell at once, in the eigenvectors V of its update."""
        nodes, (values, vectors) = update.nodes, update.modes
        noise = self._noise[nodes]
        mode_noise = np.diag(noise) if self._has_equal_noise else (vectors.T * noise) @ vectors
        sum_noise = noise @ vectors  # what a tick adds to Vᵀu
        rows = vectors.T @ self._rows[nodes]
        block, row_sums = rows[:, nodes] @ vectors, rows[:, self._nodes].copy()
        tally.record_course(start, length, self._course(values, block.diagonal(), mode_noise.diagonal()))

        # An entry of u has one factor μ, so its series are those of a pair with a mode that has λ = 0.
        geometric, powers, accumulated = series.sums(np.append(values, 0), length)
        pairs, singles = np.s_[:-1, :-1], np.s_[:-1, -1]
        summed_variances, summed_rows = self._add_noise(length)  # right for the nodes that are not touched
        summed_block = powers[pairs] * block + accumulated[pairs] * mode_noise
        summed_variances[nodes] = np.einsum("ij,ij->i", vectors @ summed_block, vectors)
        summed_rows[nodes] = vectors @ (powers[singles] * row_sums + accumulated[singles] * sum_noise)
        tally.variances += summed_variances
        tally.row_sums += summed_rows

        decay = 1 - series.loss(values, length)
        rows *= decay[:, None]
        rows[:, nodes] = (np.multiply.outer(decay, decay) * block + geometric[pairs] * mode_noise) @ vectors.T
        rows[:, self._nodes] += geometric[singles] * sum_noise
        self._store(nodes, vectors @ rows)

    def _course(self, values: Floats, variances: Floats, noise: Floats) -> series.Course:
        """How the error will run, given each mode's λ, its variance now, and its noise."""
        decays = values > 0
        gaps = np.minimum(values[decays] * (2 - values[decays]), 1)
        slope = self._total_noise * (1 - 1 / self._nodes) - float(noise[decays].sum())
        distances = noise[decays] / gaps - variances[decays]
        return series.Course(self._error(), slope / self._nodes, gaps, distances / self._nodes)
