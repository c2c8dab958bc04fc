"""What the tests of file formats share: storing a file, and asking dipole-cli about it."""
import io
import json
from pathlib import Path

import numpy as np

import harness


def store(name, contents):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_bytes(contents.encode() if isinstance(contents, str) else contents)
    return name


def info(*args):
    return json.loads(harness.cli("info", "--json", *args).stdout)


def warnings(*args):
    return [warning["code"] for warning in info(*args)["warnings"]]


def signals(*args):
    """The samples, with the time as column 0 and NaN in gaps."""
    return np.genfromtxt(io.StringIO(harness.cli("convert", *args, "-o", "-").stdout), delimiter=",", skip_header=1)


def assert_samples(expected, *args, rate=250, tolerance=1e-6):
    table = signals(*args)
    np.testing.assert_allclose(table[:, 1:], expected, atol=tolerance, err_msg=str(args))
    np.testing.assert_allclose(table[:, 0], np.arange(len(table)) / rate, atol=1e-6, err_msg=str(args))


def assert_refused(cause, *args, **options):
    message = harness.cli("info", *args, status=1, **options).stderr
    assert cause in message and str(args[0]) in message, message
