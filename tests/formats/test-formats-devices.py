"""The binary and XML formats, in their variants, give back the samples and the patient that were encoded."""
import h5py
import numpy as np
import scipy.io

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


def test_wfdb_miscounted_segments():
    store("a.hea", samples.wfdb_header(16, file="a.dat"))
    store("a.dat", samples.words(COUNTS))
    assert_samples(MV, store("r.hea", "r/2 3 250 500\na 500\n"))
    assert_refused("cut short", store("r.hea", "r/2 3 250 600\na 500\n"))


def test_wfdb_in_a_matlab_file_that_was_saved_again():
    store("r.hea", samples.wfdb_header("16+24", file="r.mat"))
    matrix = COUNTS.T.astype("i2")
    for name, version in ("val", "4"), ("val", "5"), ("a_longer_name", "5"):
        scipy.io.savemat("r.mat", {name: matrix}, format=version)
        assert_samples(MV, "r.mat")
    for values, options in (MV.T, {"format": "4"}), (MV.T, {}), (matrix.T, {}), (matrix, {"do_compression": True}):
        scipy.io.savemat("r.mat", {"val": values}, **options)
        assert_refused("not as the header describes", "r.hea")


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


def test_gaps_and_annotations_of_a_long_edf():
    onsets = [record + 2 * (record >= 130) + 0.5 * (record >= 131) + 7 * (record >= 299) for record in range(300)]
    counts = samples.make_counts(length=300 * 250)
    expected = np.full((round((onsets[-1] + 1) * 250), 1), np.nan)
    for record, onset in enumerate(onsets):
        expected[round(onset * 250):][:250] = counts[record * 250:, :1][:250] * STEP_MV
    assert_samples(expected, store("r.edf", samples.edf(onsets, "EDF+D", counts=counts)), "--leads", "I")
    for name in "out.edf", "out.dcm", "out.hea":
        harness.cli("convert", "r.edf", "--leads", "I", "-o", name)
        assert info(name)["annotations"] == 300, name
    assert_samples(expected, "out.edf")


def test_edf_headers_that_stray():
    data = samples.edf(unit="??V")
    for old, new in (b"0       ", b"0" + bytes(7)), (b"Ruiz  ", b"Ruiz\r\n"):
        assert_samples(MV, store("r.edf", data.replace(b"??V", b"\x83\xcaV").replace(old, new, 1)), "--leads", "1,2,3")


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


def test_dicom_with_an_unlabelled_median_and_its_own_codes():
    data = samples.dicom().replace(b"MEDIAN BEAT", b"GROUP 1    ").replace(b"Ruiz^Ana", b"=Ruiz=Ru")
    about = info(store("r.dcm", data))
    assert (about["leads"], about["device_median"], about["patient"]["name"]) == (samples.NAMES, True, "Ruiz")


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


def test_xml_with_its_dtd_inside_and_stray_characters():
    text = samples.muse().replace('SYSTEM "restecg.dtd"', "[" + "<!ELEMENT a (#PCDATA)>\n" * 500 + "]")
    text = text.replace("Ruiz", "R&D\x1b&amp;&#x1F;Co") + "\x1a"
    assert info(store("r.xml", text))["patient"]["name"] == "Ana R&D & Co"


def test_aecg_in_stretches():
    assert_samples(with_gap(200, 300), store("r.xml", samples.aecg([(0, 200), (300, 500)])))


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
