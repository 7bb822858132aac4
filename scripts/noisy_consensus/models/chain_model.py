"""What the methods for memory need of a model: the on-off Markov chains of its nodes and links."""

from __future__ import annotations

from typing import TYPE_CHECKING, Protocol, runtime_checkable

if TYPE_CHECKING:
    from noisy_consensus.graphs.network import Floats, Network
    from noisy_consensus.models.persistent import Chains


@runtime_checkable
class ChainModel(Protocol):
    """A model in which each node and each link is an independent on-off Markov chain.

    A link is used when it and both its ends are on. Any class with these members will do.
    """

    @property
    def links_fail(self) -> bool:
        """Whether any link can be down while its ends are active."""

    @property
    def correlations(self) -> tuple[float, float]:
        """The persistence of the nodes and that of the links. What never fails has none."""

    def nodes(self, network: Network) -> Chains:
        """The nodes' chains."""

    def links(self, network: Network) -> Chains:
        """The links' own chains."""

    def usage(self, network: Network) -> Floats:
        """For each link, the probability that it is used."""
