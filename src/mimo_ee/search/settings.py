"""A search's settings. The paper gives only `patience`; the other defaults are ours."""

from dataclasses import dataclass

from mimo_ee import _checks as check

MAX_ITERATIONS = 1_000_000
MEGA = 1e6  # The literal update sees φ in Mbit/J.


@dataclass(frozen=True, kw_only=True)
class Learning:
    """Settings of Algorithms 1 and 2.

    Attributes:
        population: N₁, for Algorithm 2.
        learning_rate: α in (51).
        sharpness: β in (49).
        temperature: T in (51).
        initial_theta: The start of every θ_i.
        update: "relative" divides φ by the best value so far, so that one α suits every SNR.
            "literal" is (51) as printed; `solve` then measures φ in Mbit/J.
        tolerance: A relative change in φ up to this counts as none.
        patience: Stop after more than this many such iterations in a row.
        max_iterations: Stop here in any case, as not converged.
        sampler: For when no draw is feasible: "subset" simulation, or our "exact" sampler.
        returns: The "best" sample that the run saw, or the "last" one that it learnt from.
    """

    population: int = 128
    learning_rate: float = 0.15
    sharpness: float = 1.0
    temperature: float = 0.0
    initial_theta: float = 0.0
    update: str = "relative"
    tolerance: float = 1e-6
    patience: int = 200
    max_iterations: int = 5000
    sampler: str = "subset"
    returns: str = "best"

    def __post_init__(self) -> None:
        checked = {
            "population": check.integer("population", self.population, 1, 16384),
            "learning_rate": check.number("learning_rate", self.learning_rate, 0, 1e6, above=True),
            "sharpness": check.number("sharpness", self.sharpness, 0, 1e6, above=True),
            "temperature": check.number("temperature", self.temperature, 0, 1e6),
            "initial_theta": check.number("initial_theta", self.initial_theta, -10, 10),
            "update": check.choice("update", self.update, ("relative", "literal")),
            "tolerance": check.number("tolerance", self.tolerance, 0, 1),
            "patience": check.integer("patience", self.patience, 0, MAX_ITERATIONS),
            "max_iterations": check.integer(
                "max_iterations", self.max_iterations, 1, MAX_ITERATIONS
            ),
            "sampler": check.choice("sampler", self.sampler, ("subset", "exact")),
            "returns": check.choice("returns", self.returns, ("best", "last")),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)
