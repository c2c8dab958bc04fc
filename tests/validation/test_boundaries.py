"""P waves in fibrillation, sampling rates and quality warnings, on real recordings."""
import json

import numpy as np

import boundaries
import harness
import quality
from harness import CLI, DATA


def test_no_p_waves_in_fibrillation_or_flutter():
    for name, headers in boundaries.list_fibrillating(DATA).items():
        assert boundaries.share_with_p(CLI, headers) < 0.1, name


def test_p_waves_in_sinus_rhythm():
    assert boundaries.share_with_p(CLI, boundaries.list_ptbxl(DATA, "SR")[::5]) > 0.95


def test_marks_agree_across_rates():
    for rate_hz in (250, 1000):
        moves_ms = boundaries.compare_rates(CLI, boundaries.list_ptbxl(DATA)[::15], rate_hz)
        assert np.nanpercentile(moves_ms, 95) < 4 and np.isnan(moves_ms).mean() < 0.1, rate_hz


def test_t_peak_to_end_is_absent_where_a_flat_t_wave_has_no_apex():
    records = map(json.loads, harness.cli("analyse", DATA / "ptbxl").stdout.splitlines())
    found_ms = np.array([record["t_peak_to_end_ms"] for record in records], float)
    assert np.nanmin(found_ms) > 30 and np.nanmax(found_ms) < 220 and np.isnan(found_ms).mean() < 0.03


def test_swapped_arms_are_caught():
    headers = boundaries.list_ptbxl(DATA)[::3]
    assert quality.count_warnings(CLI, headers, quality.swap_arms)["arms_swapped"] >= 0.9 * len(headers)


def test_faults_get_their_warnings():
    headers = boundaries.list_ptbxl(DATA)[::24]
    for name, code, fault in quality.list_faults(DATA):
        assert quality.count_warnings(CLI, headers, fault)[code] >= 0.7 * len(headers), name


def test_clinical_recordings_raise_few_warnings():
    headers = boundaries.list_ptbxl(DATA)
    counts = quality.count_warnings(CLI, headers)
    assert counts["arms_swapped"] < 0.01 * len(headers) and counts["noise"] < 0.05 * len(headers), counts
    assert not {"flat_lead", "clipped_lead", "einthoven", "implausible_scale"} & set(counts), counts


def test_leads_scaled_one_by_one_break_einthovens_law():
    headers = sorted(DATA.glob("ludb/*.hea"))[::5]
    assert quality.count_warnings(CLI, headers)["einthoven"] == len(headers) > 0


harness.main(globals())
