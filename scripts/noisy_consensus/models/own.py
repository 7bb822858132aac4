"""A user's own model, given from Python as ``model=``."""

from abc import ABC

from noisy_consensus.models.base import OWN_MODEL, MemorylessModel, Model
from noisy_consensus.models.declaration import PLAIN_UPDATES, Capability, Declaration, Ingredients
from noisy_consensus.support.errors import InputError
from noisy_consensus.support.options import Option


class OwnModel(Model, ABC):
    """Declares the keyword ``model``. The model itself is the user's object, which says what it gives."""

    declaration = Declaration(
        name=OWN_MODEL,
        options={"model": Option("an instance of your own MemorylessModel", python_only=True)},
        gives=PLAIN_UPDATES | {Capability.MOMENTS},
    )

    @classmethod
    def from_ingredients(cls, given: Ingredients) -> Model:
        model = given.options["model"]
        if not isinstance(model, MemorylessModel):
            raise InputError(f"model must be an instance of a MemorylessModel, not {model!r}")
        return model
