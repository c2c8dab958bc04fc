"""Small files in every format that Dipole reads, encoded here from the formats' specifications.

`samples.py FOLDER` writes them as seeds for fuzzing, in a folder for each parser.
"""
import base64
import binascii
import io
import struct
import sys
import zlib
from pathlib import Path

import numpy as np

RATE = 250
LENGTH = 500
STEP_MV = 0.005
TWELVE = "I II III aVR aVL aVF V1 V2 V3 V4 V5 V6".split()
NAMES = ["I", "II", "V2"]
PART = b"\n--part--\n"


def make_counts(n_leads=3, length=LENGTH, peak=400):
    """A spike each second on noise, as samples by leads."""
    time = np.arange(length)[:, None] % RATE
    spikes = peak * np.exp(-((time - 100) / 4) ** 2) * np.cos(np.arange(n_leads))
    return np.round(spikes + np.random.default_rng(1).normal(0, 3, (length, n_leads))).astype(int)


COUNTS = make_counts()
MV = COUNTS * STEP_MV


def words(counts):
    return np.asarray(counts).astype("<i2").tobytes()


def bit_bytes(bits):
    return np.packbits([int(bit) for bit in bits]).tobytes()


def binary(value, n_bits):
    return format(int(value) & (1 << n_bits) - 1, f"0{n_bits}b")


def crc(data, polynomial, n_bits):
    value = 0
    for byte in data:
        value ^= byte << n_bits - 8
        for _ in range(8):
            value = (value << 1 ^ (polynomial if value >> n_bits - 1 else 0)) & (1 << n_bits) - 1
    return value.to_bytes(n_bits // 8, "big")


def flac(counts, block=100):
    """16-bit FLAC of verbatim subframes."""
    length, n_leads = counts.shape
    data = b"fLaC\x80\0\0\x22" + bit_bytes(binary(block, 16) * 2 + "0" * 48 + binary(96000, 20)
                                           + binary(n_leads - 1, 3) + binary(15, 5) + binary(length, 36) + "0" * 128)
    for number, start in enumerate(range(0, length, block)):
        part = counts[start:start + block]
        frame = bytes([0xff, 0xf8, 0x60, (n_leads - 1) << 4 | 8, number, len(part) - 1])
        frame += crc(frame, 7, 8) + b"".join(b"\2" + lead.astype(">i2").tobytes() for lead in part.T)
        data += frame + crc(frame, 0x8005, 16)
    return data


def wfdb_signals(counts, form):
    flat = counts.ravel()
    a, b, c = (np.pad(flat, (0, -len(flat) % 3)) & 0x3ff).reshape(-1, 3).T
    even, odd = (np.pad(flat, (0, len(flat) % 2)) & 0xfff).reshape(-1, 2).T
    return {
        8: lambda: np.diff(counts, axis=0, prepend=0).astype("i1").tobytes(),
        16: lambda: words(flat),
        24: lambda: flat.astype("<i4").view("u1").reshape(-1, 4)[:, :3].tobytes(),
        32: lambda: flat.astype("<i4").tobytes(),
        61: lambda: flat.astype(">i2").tobytes(),
        80: lambda: (flat + 128).astype("u1").tobytes(),
        160: lambda: (flat + 32768).astype("<u2").tobytes(),
        212: lambda: np.stack([even, even >> 8 | odd >> 8 << 4, odd], 1).astype("u1").tobytes(),
        310: lambda: np.stack([a << 1 | (c & 31) << 11, b << 1 | c >> 5 << 11], 1).astype("<u2").tobytes(),
        311: lambda: (a | b << 10 | c << 20).astype("<u4").tobytes(),
        516: lambda: flac(counts),
    }[form]()


def matlab(counts):
    """Version 5, uncompressed."""
    matrix = struct.pack("<8I2H4s2I", 6, 8, 10, 0, 5, 8, *counts.T.shape, 1, 3, b"val", 3, 2 * counts.size)
    matrix += words(counts)
    return b"MATLAB 5.0 MAT-file".ljust(124) + b"\0\1IM" + struct.pack("<2I", 14, len(matrix)) + matrix


def wfdb_header(form, length=LENGTH, name="r", names=NAMES, file="r.dat"):
    return (f"{name} {len(names)} {RATE} {length} 10:20:30 31/05/2020\n"
            + "".join(f"{file} {form} 200/mV 12 0 0 0 0 {lead}\n" for lead in names)
            + "# <age>: 61  <sex>: F\n").encode()


# N at sample 100, a rhythm change with its text at 110, a skip of 240, and V there.
WFDB_ANNOTATIONS = struct.pack("<3H6s5H", 1 << 10 | 100, 28 << 10 | 10, 63 << 10 | 5, b"(AFIB", 59 << 10, 0, 240,
                               5 << 10, 0)


def table(separator=",", heading="time_s,I,II,V2", decimal=".", end="\n", times=None, values=MV):
    times = [f"{i / RATE:.3f}" for i in range(len(values))] if times is None else times
    rows = [([time] if time else []) + [f"{value:g}" for value in row] for time, row in zip(times, values)]
    lines = [separator.join(row).replace(".", decimal) for row in rows]
    return end.join(([heading.replace(",", separator)] if heading else []) + lines) + end


def edf(onsets=(0, 1), kind="EDF+C", unit="uV", n_records=None, counts=COUNTS, rate=RATE):
    """Records of a second, with a pressure channel at a fifth of the rate."""
    width = 3 if kind.startswith("BDF") else 2
    fields = [(16, ["ECG I", "ECG II", "ECG V2", "ABP", kind[0] + "DF Annotations"]), (80, [""] * 5),
              (8, [unit] * 3 + ["mmHg", ""]), (8, [-10000] * 3 + [0, -1]), (8, [10000] * 3 + [400, 1]),
              (8, [-2000] * 4 + [-32768]), (8, [2000] * 4 + [32767]), (80, [""] * 5),
              (8, [rate] * 3 + [rate // 5, 30]), (32, [""] * 5)]
    data = (b"0       " if width == 2 else b"\xffBIOSEMI") + (
        f"{'P-17 F 02-MAY-1959 Ana_Ruiz':80}{'Startdate 31-MAY-2020 X X X':80}31.05.2010.20.30{6 * 256:<8}{kind:44}"
        f"{n_records or len(onsets):<8}{1:<8}{5:<4}"
        + "".join(f"{value:<{size}}" for size, values in fields for value in values)).encode()
    for record, onset in enumerate(onsets):
        part = counts[record * rate:(record + 1) * rate]
        data += wfdb_signals(np.append(part.T, np.arange(rate // 5)), 8 * width)
        data += f"+{onset}\x14\x14\0+{onset + 0.5}\x150.25\x14Cough\x14\0".encode().ljust(30 * width, b"\0")
    return data


def ishne(declared=LENGTH, counts=COUNTS):
    def twelve(*values):
        return list(values) + [-9] * (12 - len(values))
    return b"ISHNE1.0" + struct.pack(
        "<H4ih40s40s20s15h36hh40sh248x", 0, 4, declared, 522, 526, 1, b"Ana", b"Ruiz", b"P-17", 2, 0, 2, 5, 1959,
        31, 5, 2020, 1, 6, 2020, 10, 20, 30, 3, *twelve(5, 6, 12), *twelve(1, 1, 1), *twelve(5000, 5000, 5000), 0, b"",
        RATE) + b"note" + words(counts)


def dicom(implicit=False, big=False, open_ended=False, counts=COUNTS, declared=LENGTH):
    import pydicom

    def item(**values):
        dataset = pydicom.Dataset()
        for key, value in values.items():
            setattr(dataset, key, value)
            if isinstance(value, list) and isinstance(value[0], pydicom.Dataset):
                dataset[key].is_undefined_length = open_ended
        dataset.is_undefined_length_sequence_item = open_ended
        return dataset

    def group(label, samples, length):
        order = ">i2" if big else "<i2"
        channels = [item(ChannelSourceSequence=[item(CodeValue=code, CodeMeaning="?")], ChannelSensitivity="2.5",
                         ChannelSensitivityCorrectionFactor="2", ChannelBaseline="-50",
                         ChannelSensitivityUnitsSequence=[item(CodeValue="uV")])
                    for code in ("5.6.3-9-1", "2:2", "2:4")]
        result = item(NumberOfWaveformChannels=3, NumberOfWaveformSamples=length, SamplingFrequency=RATE,
                      MultiplexGroupLabel=label, ChannelDefinitionSequence=channels, WaveformBitsAllocated=16,
                      WaveformSampleInterpretation="SS")
        result.add_new("WaveformPaddingValue", "OW", np.array([-32758], order).tobytes())
        result.add_new("WaveformData", "OW", (samples + 10).astype(order).tobytes())
        return result

    dataset = item(SpecificCharacterSet="ISO_IR 100", SOPClassUID="1.2.840.10008.5.1.4.1.1.9.1.2", SOPInstanceUID="1.2",
                   AcquisitionDateTime="20200531102030+0200", PatientName="Ruiz^Ana", PatientID="P-17", PatientSex="F",
                   PatientBirthDate="19590502",
                   WaveformAnnotationSequence=[item(ReferencedWaveformChannels=[2, 0], TemporalRangeType="POINT",
                                                    ReferencedSamplePositions=101, UnformattedTextValue="Cough")],
                   WaveformSequence=[group("MEDIAN BEAT", counts[:200], 200), group("RHYTHM", counts, declared)])
    dataset.file_meta = pydicom.dataset.FileMetaDataset()
    dataset.file_meta.TransferSyntaxUID = "1.2.840.10008.1.2" + ("" if implicit else ".2" if big else ".1")
    dataset.is_implicit_VR, dataset.is_little_endian = implicit, not big
    stream = io.BytesIO()
    dataset.save_as(stream, write_like_original=False)
    return stream.getvalue()


def scp_default_code(value):
    if abs(value) <= 8:
        return "1" * abs(value) + "0" + ("" if value == 0 else "01"[int(value < 0)])
    return "1111111110" + binary(value, 8) if abs(value) < 128 else "1" * 10 + binary(value, 16)


SCP_REFERENCE = COUNTS[80:120]
SCP_FULL_RATE = np.isin(np.arange(LENGTH) % RATE, range(90, 110))


def scp(tables=None, order=0, subtracted=False, bimodal=False, declared=LENGTH):
    """`tables` is None, "default" or "own". Bimodal files hold the mean of each two samples outside the spikes."""
    def encode(values):
        values = np.append(values[:order], np.diff(values, order))
        if tables == "own":  # each value is a switch to table 2, its prefix and 12 bits, and a switch back
            return bit_bytes("".join("01" + "0" + binary(value, 12) + "1" for value in values))
        return bit_bytes("".join(map(scp_default_code, values))) if tables else words(values)

    def signals(counts, interval_us, flag):
        leads = [encode(lead) for lead in counts.T]
        return struct.pack("<2H2B3H", 5000, interval_us, order, flag, *map(len, leads)) + b"".join(leads)

    def field(tag, value):
        return struct.pack("<BH", tag, len(value)) + value

    def section(number, body):
        body += b"\0" * (len(body) % 2)
        rest = struct.pack("<HI2B6s", number, 16 + len(body), 20, 20, b"" if number else b"SCPECG") + body
        return struct.pack("<H", binascii.crc_hqx(rest, 0xffff)) + rest

    rhythm = COUNTS.copy()
    for start in (80, 330) if subtracted else ():
        rhythm[start:start + 40] -= SCP_REFERENCE
    if bimodal:
        means = np.repeat(rhythm.reshape(-1, 2, 3).sum(1) // 2, 2, axis=0)
        rhythm = np.where(SCP_FULL_RATE[:, None], rhythm, means)[SCP_FULL_RATE | (np.arange(LENGTH) % 2 == 0)]
    code = struct.Struct("<3BhI").pack
    own = b"\2\0\1\0" + code(2, 2, 0, 2, 0b10) + b"\2\0" + code(1, 13, 1, 0, 0) + code(1, 1, 0, 1, 1)
    bodies = {
        1: (field(0, b"Ruiz\0") + field(1, b"Ana\0") + field(2, b"P-17\0") + field(4, b"\x3d\0\1") + field(8, b"\2")
            + field(25, struct.pack("<H2B", 2020, 5, 31)) + field(26, bytes([10, 20, 30])) + field(255, b"")),
        2: {None: None, "default": struct.pack("<H", 19999), "own": own}[tables],
        3: bytes([3, 0x1c | subtracted]) + b"".join(struct.pack("<2IB", 1, declared, lead) for lead in (1, 2, 4)),
        4: struct.pack("<3HH3IH3I4I", 160, 21, 2, 0, 81, 101, 120, 0, 331, 351, 370, 91, 110, 341, 360),
        5: signals(SCP_REFERENCE, 4000, 0),
        6: signals(rhythm, 8000 if bimodal else 4000, bimodal),
    }
    sections = {number: section(number, body) for number, body in bodies.items() if body}
    place = 7 + 16 + 10 * (len(sections) + 1)
    pointers = struct.pack("<H2I", 0, place - 7, 7)
    for number, data in sections.items():
        pointers += struct.pack("<H2I", number, len(data), place)
        place += len(data)
    rest = struct.pack("<I", place - 1) + section(0, pointers) + b"".join(sections.values())
    return struct.pack("<H", binascii.crc_hqx(rest, 0xffff)) + rest


def muse(kinds=("Median", "Rhythm"), counts=COUNTS, names=NAMES):
    def waveform(kind):
        return (f"<Waveform><WaveformType>{kind}</WaveformType><SampleBase>25</SampleBase>"
                "<SampleExponent>1</SampleExponent>" + "".join(
                    f"\n<LeadData><LeadSampleCountTotal>{len(lead)}</LeadSampleCountTotal><LeadID>{name}</LeadID>"
                    "<LeadAmplitudeUnitsPerBit>5,0</LeadAmplitudeUnitsPerBit><LeadAmplitudeUnits>MICROVOLTS"
                    f"</LeadAmplitudeUnits><LeadDataCRC32>{zlib.crc32(words(lead))}</LeadDataCRC32>"
                    f"<WaveFormData>\n{base64.encodebytes(words(lead)).decode()}</WaveFormData></LeadData>"
                    for name, lead in zip(names, (counts if kind == "Rhythm" else counts[:200]).T)) + "</Waveform>")
    return ('<?xml version="1.0" encoding="ISO-8859-1"?>\n<!DOCTYPE RestingECG SYSTEM "restecg.dtd">\n<RestingECG>'
            "<PatientDemographics><PatientID>P-17</PatientID><PatientAge>61</PatientAge><Gender>FEMALE</Gender>"
            "<PatientLastName>Ruiz</PatientLastName><PatientFirstName>Ana</PatientFirstName></PatientDemographics>"
            "<TestDemographics><AcquisitionDate>05-31-2020</AcquisitionDate><AcquisitionTime>10:20:30</AcquisitionTime>"
            f"</TestDemographics>{''.join(map(waveform, kinds))}</RestingECG>\n")


def xli_chunk(lead):
    differences = -np.diff(lead, 2)
    stored = np.concatenate([lead[:2], differences[1:] + 64, [64]])
    known, string, codes = {bytes([i]): i for i in range(256)}, b"", []
    for byte in np.append(stored >> 8, stored).astype("u1").tobytes():
        longer = string + bytes([byte])
        if longer in known:
            string = longer
            continue
        codes.append(known[string])
        if len(known) < 1023:
            known[longer] = len(known)
        string = longer[-1:]
    data = bit_bytes("".join(binary(code, 10) for code in codes + [known[string], 1023]))
    return struct.pack("<Ihh", len(data), 1, differences[0]) + data


def philips(counts, compressed=True):
    """Twelve leads."""
    stored = counts.T.copy()
    one, two, three = counts.T[:3]
    stored[2:6] = np.array([two - one, -(one + two >> 1), one - three >> 1, two + three >> 1]) - stored[2:6]
    data = b"".join(map(xli_chunk, stored)) if compressed else words(counts.T)
    return ('<restingecgdata xmlns="http://www3.medical.philips.com"><dataacquisition date="2020-05-31" '
            'time="10:20:30"/><patient><generalpatientdata><patientid>P-17</patientid><name><lastname>Ruiz</lastname>'
            "<firstname>Ana</firstname></name><age><years>61</years></age><sex>Female</sex></generalpatientdata>"
            f'</patient><waveforms><parsedwaveforms dataencoding="Base64" leadlabels="{" ".join(TWELVE)}" '
            f'compression="{"XLI" if compressed else "Uncompressed"}" samplespersecond="{RATE}" resolution="5" '
            f'durationperchannel="{1000 * len(counts) // RATE}">{base64.b64encode(data).decode()}</parsedwaveforms>'
            f'<repbeats samplespersec="{RATE}" resolution="5"><repbeat leadname="I"><waveform>'
            f"{base64.b64encode(words(one[:200])).decode()}</waveform></repbeat></repbeats></waveforms>"
            "</restingecgdata>")


def aecg(stretches=((0, LENGTH),)):
    def sequences(counts, start=0):
        return ('<component><sequenceSet><component><sequence><code code="TIME_ABSOLUTE"/><value><head '
                f'value="202005311020{30 + start / RATE:.3f}"/><increment value="4" unit="ms"/></value></sequence>'
                "</component>" + "".join(
                    f'<component><sequence><code code="MDC_ECG_LEAD_{name}"/><value><origin value="-0.05" unit="mV"/>'
                    f'<scale value="5" unit="uV"/><digits>{" ".join(map(str, lead + 10))}</digits></value></sequence>'
                    "</component>" for name, lead in zip(NAMES, counts.T)) + "</sequenceSet></component>")
    rhythm = "".join(sequences(COUNTS[start:end], start) for start, end in stretches)
    return ('<AnnotatedECG xmlns="urn:hl7-org:v3"><componentOf><trialSubject><id extension="P-17"/>'
            "<subjectDemographicPerson><name><given>Ana</given><family>Ruiz</family></name><administrativeGenderCode "
            'code="F"/><birthTime value="19590502"/></subjectDemographicPerson></trialSubject></componentOf><component>'
            '<series><code code="RHYTHM"/><effectiveTime><low value="20200531102030"/></effectiveTime>'
            f'{rhythm}<derivation><derivedSeries><code code="REPRESENTATIVE_BEAT"/>{sequences(COUNTS[:200])}'
            '</derivedSeries></derivation><subjectOf><annotationSet><component><annotation><code code="MDC_ECG_BEAT"/>'
            '<value code="MDC_ECG_BEAT_NORMAL"/><component><annotation><value code="MDC_ECG_WAVC_QRSWAVE"/><support>'
            '<supportingROI><component><boundary><code code="TIME_ABSOLUTE"/><value><low value="20200531102030.36"/>'
            '<high value="20200531102030.44"/></value></boundary></component></supportingROI></support></annotation>'
            "</component></annotation></component></annotationSet></subjectOf></series></component></AnnotatedECG>")


def seeds():
    """For each parser, its files. A WFDB record is its r.hea, r.dat, r.atr and s.hea, joined by PART."""
    small = make_counts(length=100, peak=100)
    twelve = make_counts(12, 60)
    short = MV[90:130]
    return {
        "wfdb": [PART.join([wfdb_header(form, 100), wfdb_signals(small, form), WFDB_ANNOTATIONS])
                 for form in (8, 16, 24, 80, 212, 310, 516)]
        + [PART.join([wfdb_header("16x2:3+4", 40), words(small)]),
           PART.join([wfdb_header("16+24", 100), matlab(small)]),
           PART.join([b"r/3 3 250 250\ns 100\n~ 50\ns 100\n", words(small), b"", wfdb_header(16, 100, "s")])],
        "table": [table(values=short).encode(), table(";", decimal=",", end="\r\n", values=short).encode("utf-16"),
                  b"Rate: 250 Hz\nGain (digit/mV): 200\n" + table(" ", "", times=[""] * 40, values=small).encode(),
                  table("\t", "'Elapsed time',I (uV),II,note\n'm:ss',mV,mV,", values=short,
                        times=[f"0:{i / RATE + (i > 20):06.3f}" for i in range(40)]).encode()],
        "edf": [edf(), edf((0, 3), "EDF+D"), edf(kind="BDF+C"),
                edf([*range(75), 90, 91], "EDF+D", counts=make_counts(length=77 * 5), rate=5)],
        "ishne": [ishne(100, small)],
        "dicom": [dicom(counts=small), dicom(implicit=True, open_ended=True, counts=small),
                  dicom(big=True, counts=small)],
        "scp": [scp(), scp("default", 2, True, True), scp("own", 1, True)],
        "muse": [muse(counts=small).encode(), muse(["Median"], small).encode("utf-16")],
        "philips": [philips(twelve).encode(), philips(twelve, False).encode()],
        "aecg": [aecg().encode(), aecg([(0, 20), (30, 50)]).encode()],
    }


if __name__ == "__main__":
    for parser, files in seeds().items():
        folder = Path(sys.argv[1], parser)
        folder.mkdir(parents=True, exist_ok=True)
        for index, contents in enumerate(files):
            (folder / f"seed-{index}").write_bytes(contents)
