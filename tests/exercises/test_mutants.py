"""Every mechanical change to a solution that alters what it computes is caught by its check.

Whether a mutant computes something else is decided here, on inputs that the checks never see.
"""

import ast
import warnings

import numpy as np
import pytest

from mimo_ee import Cell, System
from mimo_ee.search import subset

SWAPS = {
    ast.Add: [ast.Sub, ast.Mult],
    ast.Sub: [ast.Add],
    ast.Mult: [ast.Div, ast.Add],
    ast.Div: [ast.Mult, ast.FloorDiv],
    ast.Pow: [ast.Mult],
    ast.MatMult: [ast.Mult],
    ast.Lt: [ast.Gt, ast.LtE],
    ast.Gt: [ast.Lt, ast.GtE],
    ast.Eq: [ast.NotEq, ast.GtE],
}
NEAR_WORDS = {
    **{"log": "log2", "log2": "log", "log10": "log", "sqrt": "abs", "tanh": "arctan"},
    **{"sum": "mean", "mean": "median", "argmax": "argmin", "maximum": "minimum"},
    **{"min": "max", "max": "min", "conj": "copy", "zeros": "ones"},
}


def changes(node, arguments, usual):
    """What may stand in the place of one node."""
    if isinstance(node, ast.BinOp):
        yield from (node.left, node.right)
        yield from (ast.BinOp(node.left, op(), node.right) for op in SWAPS[type(node.op)])
    elif isinstance(node, ast.Compare):
        yield from (
            ast.Compare(node.left, [op()], node.comparators) for op in SWAPS[type(node.ops[0])]
        )
    elif isinstance(node, ast.UnaryOp):
        yield node.operand
    elif isinstance(node, ast.Constant) and type(node.value) in (int, float):
        yield from (ast.Constant(node.value + step) for step in (1, -1))
    elif isinstance(node, ast.Call):
        yield from node.args[:2]
    elif isinstance(node, ast.Attribute):
        if node.attr in NEAR_WORDS:
            yield ast.Attribute(node.value, NEAR_WORDS[node.attr], ast.Load())
        if hasattr(System(), node.attr):  # One constant of the system, as the paper has it
            yield ast.parse(f"PAPER.{node.attr}", mode="eval").body
    elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load):
        if node.id in arguments:  # What a check with one input, or two, would let through
            for trial in range(len(usual)):
                yield ast.parse(f"fixed({trial}, {arguments.index(node.id)})", mode="eval").body
        if node.id in NEAR_WORDS:
            yield ast.Name(NEAR_WORDS[node.id], ast.Load())


def mutants(source, usual):
    """The solution with one change to its function's body."""
    tree = ast.parse(source)
    function = tree.body[-1]
    arguments = [argument.arg for argument in function.args.args]
    for parent in [node for statement in function.body for node in ast.walk(statement)]:
        for field, held in ast.iter_fields(parent):
            for index, node in enumerate(held if isinstance(held, list) else [held]):
                for other in list(changes(node, arguments, usual)):
                    several = isinstance(held, list)
                    setattr(
                        parent,
                        field,
                        [*held[:index], other, *held[index + 1 :]] if several else other,
                    )
                    yield ast.unparse(tree)
                    setattr(parent, field, held)


def fading(rng, *shape):
    return rng.normal(size=shape) + 1j * rng.normal(size=shape)


def station(rng, antennas, loudest):
    scaled = {
        name: value * rng.uniform(0.5, 1.9)
        for name, value in vars(System()).items()
        if isinstance(value, float) and value > 0
    }
    factors = {f"{link}_pilot_factor": rng.uniform(1, 3) for link in ("uplink", "downlink")}
    level = {"snr_db": rng.uniform(0, loudest), "noise_dbm": rng.uniform(-100, -90)}
    slow = {"bs_flops_per_w": 10 ** rng.uniform(7, 10), "user_flops_per_w": 10 ** rng.uniform(7, 9)}
    return System(
        **scaled | factors | level | slow, antennas=antennas, rf_chains=rng.integers(2, 12)
    )


def inputs(name, rng):
    k = int(rng.integers(1, 6))
    m, gains = k + int(rng.integers(1, 7)), 10 ** rng.uniform(-3, 2, k)
    served = rng.permutation(k) < rng.integers(1, k + 1)
    worth, most = rng.uniform(-1, 1, m + 4), rng.integers(0, 4)
    options = {
        "gain_in_db": lambda: rng.uniform([10, -9, 1, 2], [900, 9, 200, 5]).tolist(),
        "beam_powers": lambda: [fading(rng, m, k)],
        "zf_combiner": lambda: [fading(rng, m, k)],
        "zf_rate": lambda: [rng.uniform(-9, 40), m, k, gains],
        "mmse_estimate": lambda: [fading(rng, 3, m), np.fft.fft(np.eye(m))[:, :k], gains, m / 3],
        "total_power": lambda: [station(rng, 60, 130), m, k, rng.uniform(0, 2e9)],
        "phi": lambda: [station(rng, m + 1, 130), gains, np.r_[served, 0, np.ones(m, int)]],
        "update": lambda: [rng.normal(size=k), served, *rng.uniform([-2, 0, 0, 0], 2)],
        "algorithm2": lambda: [
            lambda x: 20 + x @ worth,
            lambda x: np.maximum(x.sum(axis=-1) - most, 0),
            *(m + 4, rng.spawn(1)[0], k, rng.uniform(0.05, 0.3), 4),
        ],
        "best_ee": lambda: [station(rng, m + 3, 50), gains],
        "ee_curve": lambda: [
            lambda system, drop: 1e6 * (system.snr_db + system.max_antennas) * drop.sum(),
            rng.uniform(-10, 50, k).tolist(),
            [Cell(users=3).draw_gains(rng) for _ in range(m)],
        ],
        "equal_bits_airtime": lambda: [rng.uniform(3, 4, 2 * m), k],
        "pour": lambda: [gains, rng.uniform(0.1, 99)],
        "share_kept": lambda: [fading(rng, m + 1, 2), rng.permutation(m + 1)[:m].tolist()],
        "share_at_peak": lambda: [gains[0]],
    }
    return options[name]()


def results(name, *sources):
    """What a function gives on the private inputs, one at a time."""
    namespace = {}
    for source in sources:
        exec(source, namespace)
    for seed in range(40):
        try:
            with warnings.catch_warnings(action="ignore"):
                yield np.asarray(
                    namespace[name](*inputs(name, np.random.default_rng(seed))), complex
                )
        except Exception:
            yield None


@pytest.mark.slow
def test_every_mutant_that_computes_something_else_is_caught(name, solutions, says, monkeypatch):
    monkeypatch.setattr(subset, "MAX_TRIES", 30)  # Some seek a vector that they cannot draw.
    first = f"""
import copy
import functools
import numpy as np
from mimo_ee import System
from mimo_ee.exercises import EXERCISES

PAPER = System()

@functools.cache
def trials():
    return [list(one.values()) for one in EXERCISES[{name!r}].trials(np.random.default_rng(0))]

def fixed(trial, argument):
    if {name!r} == "algorithm2" and argument == 3:
        return np.random.default_rng(trial)
    return copy.deepcopy(trials()[-trial][argument])
"""
    right = list(results(name, solutions[name]))
    assert all(value is not None and np.isfinite(value).all() for value in right)

    def differs(mutant):
        return any(
            found is None or found.shape != value.shape or not np.allclose(found, value, 1e-5, 1e-9)
            for found, value in zip(results(name, first, mutant), right, strict=True)
        )

    wrong = [mutant for mutant in set(mutants(solutions[name], range(2))) if differs(mutant)]
    assert len(wrong) >= 10
    print(f"{name}: {len(wrong)} mutants compute something else")
    passed = [mutant for mutant in wrong if not says(name, first, mutant).startswith("Not right")]
    assert passed == [], "\n\n".join(passed)
