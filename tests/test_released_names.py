"""What the released notebooks import or call on a module, and what their API references name."""

import subprocess
import sys
from importlib import import_module

import pytest

from mimo_ee._released import MOVED

RELEASED = """
mimo_ee: Cell Result System _checks bjornson_optimum energy_efficiency plan read_channel solve sweep
mimo_ee._audience: counted
mimo_ee._checks: integer number
mimo_ee.exercises: check reference
mimo_ee.exercises.figure: draw_your_curve
mimo_ee.extensions: neighbours
mimo_ee.extensions.drops: draw_drops drop_count
mimo_ee.extensions.equal_service: comparison
mimo_ee.extensions.equal_service.column_generation: optimum
mimo_ee.extensions.equal_service.comparison: NU fair_optima heuristics judge quick
mimo_ee.extensions.equal_service.pricing: Prices equal_power
mimo_ee.extensions.equal_service.simple: round_robin
mimo_ee.extensions.equal_service.station: Station
mimo_ee.extensions.equal_service.summary: summary
mimo_ee.extensions.knobs.hardware: effects_by_variant variants
mimo_ee.extensions.knobs.ranking: free_power ranking weakest_point
mimo_ee.extensions.knobs.scoring: watts
mimo_ee.extensions.knobs.shortcuts: polish
mimo_ee.extensions.knobs.water_filling: best_powers joint_optimum
mimo_ee.extensions.neighbours: PLACES best_counts draw_network pilot_groups simulated_sinr
mimo_ee.extensions.neighbours: sinr_bounds with_pilots_for
mimo_ee.files.channels: Channel
mimo_ee.model: bounds channel efficiency estimation power
mimo_ee.model.allocation: ALLOCATIONS
mimo_ee.model.bounds: data_bandwidths downlink_terms net_rate rate_bounds spectral_efficiency
mimo_ee.model.bounds: uplink_terms
mimo_ee.model.channel: complex_normal rayleigh_channel
mimo_ee.model.efficiency: Objective bits_per_joule energy_efficiency violation
mimo_ee.model.estimation: estimate_and_error_variance mmse_estimate pilot_matrix received_pilots
mimo_ee.model.hardening: hardening_bound
mimo_ee.model.measurement: measure_links
mimo_ee.model.power: amplifier_power component_powers energy_per_bit estimation_power
mimo_ee.model.power: power_breakdown processing_power total_power
mimo_ee.model.processing: combiner downlink_signal hermitian instantaneous_sinr precoder
mimo_ee.model.processing: simulate_rates uplink_signal
mimo_ee.report: captions plots published shipped sketch
mimo_ee.report.captions: link
mimo_ee.report.claims: CLAIMS threshold
mimo_ee.report.evidence: BUDGETS CSI DRAWS_A_REALIZATION Evidence FINE_RHO RF_AXIS RF_AXIS_SNR_DB
mimo_ee.report.evidence: RF_LIMITS RHO SNR_DB
mimo_ee.report.exercises: check earlier todo
mimo_ee.report.explorer: explorer_html
mimo_ee.report.findings: findings tally
mimo_ee.report.homework: Sheet
mimo_ee.report.live: MAX_SIZE show_live
mimo_ee.report.notebook: Notebook percent say show_table
mimo_ee.report.optimum: NEAR_PERCENT against_the_optimum open_proofs shortfalls
mimo_ee.report.page: Page percent say show_table
mimo_ee.report.parameters: constant_kinds constants defaults
mimo_ee.report.plots: AXIS_LABELS COLOURS EE GREY STORED UNPROVEN curves intervals label legend
mimo_ee.report.plots: panels shows_stored style
mimo_ee.report.prose: link_equations span
mimo_ee.report.published: LEAST_KIND coloured marked parameters run show_scorecard show_verdicts
mimo_ee.report.published: table
mimo_ee.report.readings.headlines: baseline_gains csi_losses ranges_above
mimo_ee.report.readings.idle: idle_curves
mimo_ee.report.readings.rivals: Readings combinations
mimo_ee.report.readings.searches: sample_gaps scan_leads
mimo_ee.report.readings.survival: by_criterion survival
mimo_ee.report.results: Results
mimo_ee.report.same_power: figure_tables
mimo_ee.report.scorecard: all_checks by_tolerance scorecard
mimo_ee.report.selection: draw_selection
mimo_ee.report.shipped: DATA
mimo_ee.report.sketch: BLUE GREEN GREY INK ORANGE RED arrow box canvas show
mimo_ee.report.tables: as_curves with_proofs
mimo_ee.report.verdicts: Check HOLDS INCONCLUSIVE NOT_REPRODUCED PARTLY REPRODUCED interval rounded
mimo_ee.report.verdicts: supported verdict
mimo_ee.search: learning settings
mimo_ee.search.branching: narrowed
mimo_ee.search.constraints: Constraints
mimo_ee.search.exact.pricing: priced_bound
mimo_ee.search.exact.relaxation: Family fill_table simple_bound
mimo_ee.search.exhaustive: feasible_count
mimo_ee.search.learning: algorithm1 algorithm2 log_probability probabilities score updated_theta
mimo_ee.search.pricing: priced_bound
mimo_ee.search.relaxation: Family LOAD fill_table simple_bound
mimo_ee.search.settings: Learning
mimo_ee.search.subset: subset_simulation
mimo_ee.study: bjornson
mimo_ee.study.bjornson: CELL SYSTEM snr_db
mimo_ee.study.cache: read_entry
mimo_ee.study.comparison: SELECTORS compare drawn_channel
mimo_ee.study.grid: ALWAYS_SHOWN CELL_AXES
mimo_ee.study.picture: draw_selection
mimo_ee.study.planning: Plan
mimo_ee.study.runs: FIELDS settled_at stream
mimo_ee.study.same_power: sweep_rho
mimo_ee.study.statistics: Estimate gain_percent mean ratio shortfall_percent spans
mimo_ee.study.sweeps: collect
"""
"""From commits 74cea9e, fee1f01, 3a71cc2 and a8359a2."""


@pytest.mark.parametrize("line", RELEASED.strip().splitlines())
def test_a_released_name_still_imports(line):
    module, names = line.split(": ")
    namespace = {}
    exec(f"from {module} import {', '.join(names.split())}", namespace)
    assert set(names.split()) <= set(namespace)


@pytest.mark.parametrize("old", MOVED)
def test_a_moved_module_is_loaded_once(old):
    assert import_module(old) is import_module(MOVED[old])


def test_the_references_dotted_names_need_only_the_packages_import():
    names = "search.settings.Learning", "files.channels.Channel", "study.planning.Plan"
    code = "import mimo_ee; " + "; ".join(f"print(mimo_ee.{name}.__name__)" for name in names)
    printed = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert printed.split() == ["Learning", "Channel", "Plan"]
