"""Text tables, as people, devices and spreadsheets save them."""
import numpy as np

import harness
from files import assert_refused, assert_samples, info, signals, store, warnings
from samples import COUNTS, LENGTH, MV, table

NO_TIMES = [""] * LENGTH
ROWS = np.arange(LENGTH)


def test_encodings_separators_and_line_ends():
    for text, encoding in ((table(), "utf-8-sig"), (table("\t", end="\r\n"), "utf-16"), (table(end="\r"), "utf-16-be"),
                           (table(";", decimal=","), "cp1252"), (table("  ", decimal=","), "ascii"),
                           (table("|").upper(), "utf-32"), (table().replace("-", "−"), "utf-8"),
                           ('"' + table('","', decimal=",", end='"\n"')[:-1], "ascii")):
        assert_samples(MV, store("t.csv", text.encode(encoding)))


def test_titles_and_empty_rows_and_columns():
    assert_samples(MV, store("t.csv", "Ward 3,,,,\n,,,,\n" + table(end=",\n,,,,\n") + "End of export\n"))
    assert_samples(MV, store("t.csv", "," + table(end="\n,")))
    about = info(store("t.csv", "Patient: Ana Ruiz\nAge: 61\n\n" + table()))
    assert (about["patient"]["name"], about["patient"]["age_years"]) == ("Ana Ruiz", 61)


def test_rates_and_units_in_words():
    for top, heading, values in (("Sampling Rate (Hz): 250\nGain (digit/millivolt): 200\n", "I,II,V2", COUNTS),
                                 ("# fs = 250\n# resolution = 5 µV\n", "ECG I,Lead_II,v2", COUNTS),
                                 ("Sample interval,4 ms,\nUnit,uV,\n", "I,II,V2", 5 * COUNTS),
                                 ("Sample rate: 0.25 kHz\n", "I (uV),II [µV],V2_uV", 5 * COUNTS),
                                 ("Rate: 250\n", "'I','II','V2'\n'V','V','V'", MV / 1000)):
        assert_samples(MV, store("t.csv", top + table(heading=heading, times=NO_TIMES, values=values)))
        assert info("t.csv")["leads"] == ["I", "II", "V2"]


def test_time_and_counter_columns():
    for heading, times in (("Time (ms)", [str(4 * i + 1000) for i in ROWS]), ("t", [f"{i / 250:e}" for i in ROWS]),
                           ("Elapsed time", [f"0:{i / 250:06.3f}" for i in ROWS]),
                           (",time_s", [f"{i},{i / 250:g}" for i in ROWS])):
        assert_samples(MV, store("t.csv", table(heading=heading + ",I,II,V2", times=times)))
    store("t.csv", table(heading="sample #,I,II,V2", times=[str(i + 1) for i in ROWS]))
    assert_refused("--rate", "t.csv")
    assert_samples(MV, "t.csv", "--rate", 250)


def test_the_rate_is_recovered_from_rounded_times():
    for rate, decimals in (360, 5), (360, 3), (257, 4), (128, 3), (1000, 2), (1024, 6), (62.5, 3), (999.5, 6):
        text = table(times=[f"{i / rate:.{decimals}f}" for i in ROWS])
        assert info(store("t.csv", text))["rate_hz"] == rate, (rate, decimals, info("t.csv")["rate_hz"])


def test_missing_rows_and_cells_are_gaps():
    expected = MV.copy()
    expected[100:101] = expected[300:320] = expected[:5, 1] = np.nan
    lines = table(values=expected).replace("nan", "", 3).splitlines(True)
    assert_samples(expected, store("t.csv", "".join(line for line in lines if line.count("nan") < 3)))


def test_what_is_not_said_is_asked_for():
    store("t.txt", table(" ", "", times=NO_TIMES, values=5 * COUNTS))
    assert_refused("--rate, --unit and --names", "t.txt")
    assert_refused("--names gives 2", "t.txt", "--rate", 250, "--unit", "uV", "--names", "I,II")
    assert_samples(MV, "t.txt", "--rate", 250, "--unit", "uV", "--names", "I,II,V2")
    assert warnings(store("t.csv", table()), "--rate", 500) == ["option-ignored"]
    assert warnings(store("t.csv", table(heading="time,I,II,V2"))) == ["unit-assumed"]


def test_one_column_with_decimal_commas():
    text = table(";", "", ",", times=NO_TIMES, values=MV[:, :1])
    assert_samples(MV[:, :1], store("t.csv", text), "--rate", 250, "--unit", "mV")


def test_thousands_are_not_decimals():
    text = "I;II;V2\n" + "".join(";".join(f"{5 * count:,}" for count in row) + "\n" for row in COUNTS)
    for mark in ",", ".", " ":
        assert_samples(MV, store("t.csv", text.replace(",", mark)), "--rate", 250, "--unit", "uV")


def test_the_longest_of_several_tables():
    text = "".join(f"{title}\n\n{table(' ', '', times=NO_TIMES, values=values)}\n"
                   for title, values in (("Median signal: 60 X 3", MV[:60]), ("Rhythm signal: 500 X 3", MV)))
    assert_samples(MV, store("t.txt", text), "--rate", 250, "--unit", "mV", "--names", "I,II,V2")


def test_damage_is_named_by_its_line():
    lines = table().splitlines(True)
    for line, cause in (("0.036,1,x,3\n", "Line 11 has “x”"), ("0.036,1,2\n", "Line 11 has 3 cells"),
                        ("0.000,1,2,3\n", "backwards on line 11")):
        assert_refused(cause, store("t.csv", "".join(lines[:10] + [line] + lines[11:])))
    assert warnings(store("t.csv", "".join(lines) + "2.000,1")) == ["truncated"]


def test_a_damaged_first_row_is_no_heading():
    for heading, times in ("time_s,I,II,V2", None), ("I,II,V2", NO_TIMES):
        text = table(heading=heading, times=times).replace("\n", "\nabout ", 1)
        assert_refused("Line 2 has “about", store("t.csv", text), "--rate", 250)


def test_a_spreadsheet_error_is_a_gap():
    expected = MV.copy()
    expected[[0, 70], 0] = np.nan
    text = table(heading="I,II,V2", times=NO_TIMES, values=expected).replace("nan", "#DIV/0!")
    assert_samples(expected, store("t.csv", text), "--rate", 250)


def test_units_where_people_type_them():
    assert_samples(MV, store("t.csv", table(heading="time_s,I,II,V2\ns,-,-,-")))
    assert info("t.csv")["leads"] == ["I", "II", "V2"]
    wide = table(heading="t（s）,I（µV）,II（µV）,Ｖ２（µV）", values=5 * COUNTS).replace("0.000", "０．０００")
    assert_samples(MV, store("t.csv", wide))
    assert_refused("unit in each cell", store("t.csv", table(times=[f"{4 * i} ms" for i in ROWS])))
    assert_refused("no table", store("t.csv", "Sampling Rate (Hz): 250\nGain (digit/mV): 200\nI,II,V2\n"))


def test_a_watch_export():
    for top, decimal in (("Sample Rate,250 hertz\n\nLead,Lead I\nUnit,µV\n", "."),
                         ("Messrate,250 Hertz\n\nAbleitung,Ableitung I\nEinheit,µV\n", ","),
                         ("Frecuencia de muestreo,250 hercios\nDerivación,Derivación I\nUnidad,µV\n", ",")):
        rows = table(";", "", decimal, times=NO_TIMES, values=5 * COUNTS[:, :1] + 0.05)
        store("t.csv", 'Recorded Date,2020-05-31 10:20:30 +0200\nDevice,"Watch5,4"\n' + top + rows)
        assert_samples(MV[:, :1] + 0.00005, "t.csv")
        assert (info("t.csv")["leads"], info("t.csv")["recorded"]) == (["I"], "2020-05-31T10:20:30")


def test_laboratory_exports():
    chart = "Interval=,0.004 s\nChannelTitle=,Lead I,Ⅱ,V2\nRange=,10.000 mV,2.000 V,2.000 V\nUnitName=,mV,uV,mV\n"
    for text in (table("\t", chart + "TopValue=,*,*,*\nBottomValue=,*,*,*", values=MV * [1, 1000, 1]),
                 table("\t", "Y_Unit_Label,Volts,Volts,Volts,\nDelta_X,0.004,0.004,0.004,\nX_Value,I,II,V2,Comment",
                       values=MV / 1000),
                 table("\t", "Unit: mV\nsec,I,II,V2\n,500,500,500")):
        assert_samples(MV, store("t.txt", text))
        assert info("t.txt")["leads"] == ["I", "II", "V2"]


def test_columns_that_few_rows_fill():
    lines = table(heading="time_s,I,II,V2,hr").splitlines()
    lines[100] += ",60"
    assert_samples(MV, store("t.csv", "\n".join(lines)))
    assert warnings("t.csv") == ["column-skipped"]


def test_a_row_for_each_lead_is_refused():
    for text in ("".join(f"{i // 2 / 250},{'I' * (1 + i % 2)},{MV[i, 0]}\n" for i in ROWS),
                 table(heading="", times=["I", "II", "V2"], values=MV[:100].T)):
        assert_refused("lists leads", store("t.csv", text), "--rate", 250)


def test_patch_channels_and_a_few_rows():
    about = info(store("t.csv", "time_s,A_x,A_y\n0.00000,1,2\n0.00278,1,2\n0.00556,3,4\n"))
    assert (about["leads"], about["rate_hz"], about["warnings"]) == (["A_x", "A_y"], 360, [])


def test_a_name_stays_text_in_a_spreadsheet():
    harness.cli("convert", store("t.csv", table()), "--names", "=1+1,-aVR,V2", "-o", "out.csv")
    assert open("out.csv").readline() == "time_s,'=1+1,'-aVR,V2\n"
    assert info("out.csv")["leads"] == ["=1+1", "-aVR", "V2"] and signals("out.csv").shape == (LENGTH, 4)


harness.main(globals())
