# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     notebook_metadata_filter: kernelspec,jupytext,-jupytext.text_representation.jupytext_version
#     text_representation:
#       extension: .py
#       format_name: percent
#       format_version: '1.3'
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Every check
#
# Each claim is a list of checks. A check *holds* if its whole 95% interval meets the criterion,
# *fails* if none of the interval does, and is *open* otherwise.
#
# | Verdict | When |
# | --- | --- |
# | reproduced | every check holds |
# | not reproduced | every check fails |
# | partly | one holds and another fails |
# | inconclusive at this sample size | open checks could still change the verdict |
#
# The limits are our reading of words such as "almost" and "overlap". They were fixed before the
# verdicts were computed, though after a small trial of the model, and the tests show that each
# criterion can fail. Intervals are Student's *t* on paired drops, or the delta method for ratios.
# They are not widened for the number of checks.

# %% tags=["parameters", "remove-cell"]
realizations: int = 200  # user drops a point
seed: int = 0
output_dir: str = "results"  # gets a PNG, a PDF and a CSV for each figure

# %% tags=["remove-cell"]
from mimo_ee.report.evidence import Evidence
from mimo_ee.report.page import Page, say, show_table
from mimo_ee.report.scorecard import all_checks, scorecard

page = Page(globals())

# %% tags=["remove-input"]
evidence = Evidence(realizations, seed)
checks = all_checks(evidence)
page.save("claim_checks", checks)
say(f"These checks use {realizations:,} realizations a point.")
for row in scorecard(evidence).itertuples():
    say(
        f"**Claim {row.claim}: {row.statement}** {row.criterion} Verdict: "
        f"[{row.verdict}]({row.evidence}.ipynb)."
    )
    shown = checks.loc[checks.claim == row.claim, ["check", "measured", "status"]]
    show_table(shown.rename(columns=str.capitalize))
