"""The end of the exercises' thread: one curve of Fig. 6, from the student's own functions."""

import numpy as np

from mimo_ee.exercises.energy import CURVE, OPTIMUM
from mimo_ee.exercises.verdict import RIGHT, Namespace, verdict
from mimo_ee.model.channel import Cell
from mimo_ee.report import plots, published, sketch

DROPS = 40


def draw_your_curve(namespace: Namespace) -> None:
    """Draw what a notebook's `ee_curve` and `best_ee` give, over the stored study's curve."""
    for exercise in (CURVE, OPTIMUM):
        taken = namespace.get(exercise.name) is exercise.reference
        if not taken and not verdict(exercise, namespace).startswith(RIGHT):
            print(f"The picture waits for {exercise.name} to pass its check.")
            return
    stored = published.table("fig06").query("rf_chains == 15 and method == 'algorithm2'")
    drops = [Cell().draw_gains(seed) for seed in range(DROPS)]
    given = {"best_ee": namespace["best_ee"], "levels_db": list(stored.snr_db), "drops": drops}
    yours = CURVE.run(namespace["ee_curve"], given)  # type: ignore[arg-type]

    figure, axes = plots.panels()
    axes.plot(stored.snr_db, stored["mean"] / 1e6, color=plots.GREY, lw=4, label="The book's curve")
    axes.plot(stored.snr_db, np.ravel(yours.real), "o", label=f"Your code, {DROPS} drops")
    axes.set(xlabel="SNR (dB)", ylabel=plots.EE)
    plots.legend(axes)
    caption = "With so few drops, your points may stray a little."
    sketch.show(figure, "Your Fig. 6, with 15 RF chains", caption)
