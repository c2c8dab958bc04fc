"""The binary and XML formats, in their variants, give back the samples and the patient that were encoded."""
import h5py
import numpy as np

import harness
import samples
from files import assert_refused, assert_samples, info, signals, store, warnings
from samples import COUNTS, MV, STEP_MV


def assert_described(file, form, median, named=True):
    about = info(file)
    assert (about["format"], about["recorded"], about["device_median"]) == (form, "2020-05-31T10:20:30", median), about
    assert about["patient"] == {"name": "Ana Ruiz" if named else None, "id": "P-17" if named else None,
                                "age_years": 61, "sex": "female"}, about
    assert about["leads"][:2] == ["I", "II"] and not about["warnings"], about
    return about


def with_gap(start, end, columns=slice(None)):
    values = MV.copy()
    values[start:end, columns] = np.nan
    return values


def test_wfdb_signal_formats():
    counts = samples.make_counts(length=301, peak=100)
    for form in 8, 16, 24, 32, 61, 80, 160, 212, 310, 311, 516:
        store("r.dat", samples.wfdb_signals(counts, form))
        assert_samples(counts * STEP_MV, store("r.hea", samples.wfdb_header(form, 301)))


def test_wfdb_opens_from_any_of_its_files():
    store("r.hea", samples.wfdb_header("16+24").replace(b"\n", b"\r\n").replace(b"/mV", b"/mv"))
    store("r.atr", samples.WFDB_ANNOTATIONS)
    store("r.dat", bytes(24) + samples.words(COUNTS))
    for file in "r.dat", "r.atr", "r":
        assert assert_described(file, "WFDB", False, named=False)["annotations"] == 3
    assert_samples(MV, "r.dat")


def test_wfdb_lengths_and_gaps():
    counts = COUNTS.copy()
    counts[7:9, 1] = -32768
    store("r.dat", samples.words(counts))
    assert_samples(with_gap(7, 9, 1), store("r.hea", samples.wfdb_header(16, 0)))
    assert warnings(store("r.hea", samples.wfdb_header(16, 600))) == ["truncated"]
    assert warnings(store("r.hea", samples.wfdb_header(16, 100))) == ["extra-data"]
    assert warnings(store("r.hea", samples.wfdb_header(16).replace(b" 200/", b" 0/"))) == ["gain-assumed"]
    assert_refused("“lost.dat” is missing", store("r.hea", samples.wfdb_header(16, file="lost.dat")))


def test_wfdb_skew_and_several_samples_a_frame():
    store("r.dat", samples.words(COUNTS))
    store("r.hea", "r 2 125 500\nr.dat 16x2 200 12 0 0 0 0 I\nr.dat 16:3 200 12 0 0 0 0 II\n")
    assert_samples(MV[:, :2].reshape(-1, 1), "r.hea", "--leads", "I")
    assert_samples(np.append(MV[3:, 2], [np.nan] * 3)[:, None], "r.hea", "--leads", "II", rate=125)


def test_wfdb_segments_with_a_layout():
    store("layout.hea", samples.wfdb_header(0, 0, file="~"))
    store("a.hea", samples.wfdb_header(16, 200, file="a.dat"))
    store("a.dat", samples.words(COUNTS[:200]))
    store("b.hea", samples.wfdb_header(16, 200, names=["V2", "I"], file="b.dat"))
    store("b.dat", samples.words(COUNTS[300:, [2, 0]]))
    expected = with_gap(200, 300)
    expected[300:, 1] = np.nan
    assert_samples(expected, store("r.hea", "r/4 3 250 500\nlayout 0\na 200\n~ 100\nb 200\n"))


def test_edf():
    for kind in "EDF+C", "BDF+C":
        about = assert_described(store("misnamed.txt", samples.edf(kind=kind)), kind, False)
        assert about["annotations"] == 2 and [lead["ecg"] for lead in about["channels"]] == [True] * 3 + [False]
        assert_samples(MV, "misnamed.txt", "--leads", "1,2,3")
    assert_samples(200 + np.arange(100)[:, None] % 50 / 10, "misnamed.txt", "--leads", "abp", rate=50, tolerance=1e-4)
    assert warnings(store("r.edf", samples.edf(n_records=5))) == ["truncated"]
    assert info(store("r.edf", samples.edf(n_records=-1)))["samples"] == 500
    assert warnings(store("r.edf", samples.edf(unit=""))) == ["unit-assumed"]


def test_discontinuous_edf():
    expected = np.concatenate([MV[:250], np.full((375, 3), np.nan), MV[250:]])
    assert_samples(expected, store("r.edf", samples.edf((0, 2.5), "EDF+D")), "--leads", "1,2,3")
    assert_refused("begins before", store("r.edf", samples.edf((0, 0), "EDF+D")))


def test_ishne():
    counts = COUNTS.copy()
    counts[40:60] = -32768
    for declared in 500, 1500, 0:
        assert_described(store("r.ecg", samples.ishne(declared, counts)), "ISHNE", False)
    assert_samples(with_gap(40, 60), "r.ecg")


def test_dicom():
    counts = COUNTS.copy()
    counts[40:60] = -32768
    for form in {}, {"implicit": True}, {"implicit": True, "open_ended": True}, {"open_ended": True}, {"big": True}:
        assert_samples(with_gap(40, 60), store("r.dcm", samples.dicom(counts=counts, **form)))
    assert assert_described("r.dcm", "DICOM", True)["annotations"] == 1
    assert_samples(MV, store("bare", samples.dicom(implicit=True)[132:]))
    assert warnings(store("cut.dcm", samples.dicom()[:-600])) == ["truncated"]


def test_scp():
    for form in (None, 0), (None, 1), ("default", 2), ("own", 1), ("default", 1, True):
        assert_samples(MV, store("r.scp", samples.scp(*form)))
    assert_described("r.scp", "SCP-ECG", True)
    assert "checksum" in warnings(store("cut.scp", samples.scp()[:-100]))


def test_bimodal_scp():
    values = signals(store("r.scp", samples.scp("default", 2, subtracted=True, bimodal=True)))[:, 1:]
    np.testing.assert_allclose(values[samples.SCP_FULL_RATE], MV[samples.SCP_FULL_RATE], atol=1e-6)
    assert np.std(values - MV) < 0.015 and warnings("r.scp") == ["lossy"]


def test_xml_formats():
    twelve = samples.make_counts(12, 2000)
    for text, form, expected in ((samples.muse(), "GE MUSE XML", MV), (samples.aecg(), "HL7 aECG", MV),
                                 (samples.philips(twelve), "Philips XML", twelve * STEP_MV),
                                 (samples.philips(twelve, False), "Philips XML", twelve * STEP_MV)):
        assert_described(store("r.xml", text), form, True)
        assert_samples(expected, "r.xml")


def test_xml_in_any_encoding():
    for encoding in "utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252":
        text = "\n" + samples.muse().replace("Ruiz", "Muñoz")
        assert info(store("r.xml", text.encode(encoding)))["patient"]["name"] == "Ana Muñoz", encoding
    text = samples.muse().replace("Ruiz", "Шура").replace("ISO-8859-1", "windows-1251")
    assert info(store("r.xml", text.encode("cp1251")))["patient"]["name"] == "Ana Шура"


def test_a_median_beat_alone():
    assert warnings(store("r.xml", samples.muse(["Median"]))) == ["median-only"]
    assert_samples(MV[:200], "r.xml")


def test_a_calibration_pulse_is_left_out():
    pulse = np.repeat([0, 200, 0], 50)[:, None] * [1, 1, 1]
    assert warnings(store("r.xml", samples.muse(counts=np.concatenate([COUNTS, pulse])))) == ["calibration-pulse"]
    assert_samples(MV, "r.xml")
    assert info(store("flat.xml", samples.muse(counts=np.concatenate([COUNTS, 0 * pulse]))))["samples"] == 650


def test_hdf5_arrays():
    with h5py.File("cohort.h5", "w") as file:
        file["exam_id"] = [7, 8]
        file.create_dataset("tracings", data=[COUNTS, np.pad(COUNTS[50:450], ((50, 50), (0, 0)))], compression="gzip")
    assert_refused("--rate, --unit and --names", "cohort.h5")
    options = "--rate", 250, "--unit", "uV", "--names", "I,II,V2"
    expected = with_gap(0, 50) / 5
    expected[450:] = np.nan
    assert_samples(expected, "cohort.h5", "--item", 2, *options)
    assert info("cohort.h5", *options)["items"] == 2
    assert_refused("no recording 3", "cohort.h5", "--item", 3, *options)
    with h5py.File("one.h5", "w") as file:
        file["ecg/signal"] = MV.T
        file["ecg/signal"].attrs.update(fs=250, units="mV", leads=["I", "II", "V2"])
    assert_samples(MV, "one.h5")


harness.main(globals())
