"""The table of methods: what each needs of a model, how it refuses a model without that, and what runs it.

No method knows any model by its class. A model says what it can give, and this table does the matching.
"""

import pkgutil
from collections.abc import Callable, Collection
from dataclasses import dataclass
from enum import Enum
from typing import Any

from noisy_consensus.engine.problem import Problem
from noisy_consensus.models import catalogue
from noisy_consensus.models.base import name_of
from noisy_consensus.models.declaration import Capability
from noisy_consensus.support.errors import InputError


class Task(Enum):
    """What a user can ask for. The value is what a message calls it."""

    EXACT = "the exact J"
    BOUNDS = "--bounds-only"
    ESTIMATE = "--estimate"
    SIMULATION = "--simulate"
    TUNING = "tune"
    IMPROVING = "improve"


@dataclass(frozen=True, kw_only=True)
class Method:
    """One way to do a task."""

    name: str
    task: Task
    needs: Collection[Capability]
    """All that a model must give."""
    refusal: str
    """The same in words, to follow "the task needs …" when no method serves a model."""
    runner: str
    """The function that runs it, as "module:function". A name, since some take long to import."""

    def serves(self, gives: Callable[[Capability], bool]) -> bool:
        """Whether a model that gives these things has all that the method needs."""
        return all(gives(capability) for capability in self.needs)


_KNOWN_MOMENTS = (Capability.INDEPENDENT_STEPS, Capability.MOMENTS)

METHODS = (
    Method(
        name="exact",
        task=Task.EXACT,
        needs=_KNOWN_MOMENTS,
        refusal="a memoryless model whose moments are known",
        runner="noisy_consensus.engine.memoryless:exact_index",
    ),
    Method(
        name="exact with memory",
        task=Task.EXACT,
        needs=[Capability.CHAINS],
        refusal="on-off Markov chains",
        runner="noisy_consensus.engine.with_memory:exact_index",
    ),
    Method(
        name="bounds",
        task=Task.BOUNDS,
        needs=_KNOWN_MOMENTS,
        refusal="a memoryless model whose moments are known",
        runner="noisy_consensus.engine.large:bounds_alone",
    ),
    Method(
        name="estimate",
        task=Task.ESTIMATE,
        needs=[
            *_KNOWN_MOMENTS,
            Capability.DRAWS,
            Capability.SYMMETRIC_UPDATES,
            Capability.MANY_LINKS_AT_ONCE,
        ],
        refusal="a memoryless model whose moments are known",
        runner="noisy_consensus.engine.large:estimated_index",
    ),
    Method(
        name="bounds in place of an estimate",
        task=Task.ESTIMATE,
        needs=_KNOWN_MOMENTS,
        refusal="a memoryless model whose moments are known",
        runner="noisy_consensus.engine.large:bounds_in_place_of_estimate",
    ),
    Method(
        name="estimate with memory",
        task=Task.ESTIMATE,
        needs=[Capability.CHAINS],
        refusal="on-off Markov chains",
        runner="noisy_consensus.engine.with_memory:estimated_index",
    ),
    Method(
        name="simulation",
        task=Task.SIMULATION,
        needs=[Capability.DRAWS],
        refusal="a model whose steps can be drawn",
        runner="noisy_consensus.engine.simulating:simulate",
    ),
    Method(
        name="tuning",
        task=Task.TUNING,
        needs=[*_KNOWN_MOMENTS, Capability.STEP],
        refusal="a memoryless model with a step and known moments",
        runner="noisy_consensus.engine.tuning:tune",
    ),
    Method(
        name="improving",
        task=Task.IMPROVING,
        needs=[*_KNOWN_MOMENTS, Capability.STEP],
        refusal="a memoryless model with a step and known moments",
        runner="noisy_consensus.improving.advice:advise",
    ),
    Method(
        name="improving with memory",
        task=Task.IMPROVING,
        needs=[Capability.CHAINS, Capability.STEP],
        refusal="on-off Markov chains",
        runner="noisy_consensus.improving.advice:advise",
    ),
)
"""For each task, the first row that serves a model is taken."""

_SAMPLING_TASKS = (Task.ESTIMATE, Task.SIMULATION)
"""These give J at any size, so a refusal of another way to J can safely point to them."""


def find(task: Task, gives: Callable[[Capability], bool]) -> Method | None:
    """Return the method that does the task for a model that gives these things, or None."""
    for method in METHODS:
        if method.task is task and method.serves(gives):
            return method
    return None


def options_refused_by(task: Task) -> list[str]:
    """Return the options that choose a kind of model for which no method does the task."""
    declarations = [kind.declaration for kind in catalogue.kinds()]
    return [
        name
        for declaration in declarations
        if find(task, declaration.can_give) is None
        for name in declaration.options
    ]


def require(task: Task, problem: Problem) -> Method:
    """Return the method that does the task for this problem, or raise InputError with the reason."""
    model = problem.model
    if method := find(task, model.gives):
        return method
    wanted = dict.fromkeys(method.refusal for method in METHODS if method.task is task)
    labels, declaration = problem.options.labels, problem.options.kind.declaration
    chosen_by = [labels[name] for name in declaration.options if name in labels and name != "model"]
    advice = ""
    if task not in (Task.TUNING, Task.IMPROVING):
        others = [other.value for other in _SAMPLING_TASKS if find(other, model.gives)]
        advice = f"J comes from {' or '.join(others)}" if others else ""
    raise InputError(
        f"{task.value} needs {', or '.join(wanted)}, and so does not apply to "
        f"{' and '.join(chosen_by) or name_of(model)}",
        advice=advice,
    )


def run(task: Task, problem: Problem, *arguments: Any) -> Any:
    """Do the task by the method that serves the problem's model. `evaluation` gives the results' types."""
    runner = pkgutil.resolve_name(require(task, problem).runner)
    return runner(problem, *arguments)
