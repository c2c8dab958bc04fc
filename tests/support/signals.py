"""Signal tables for tests, as dictionaries of columns."""
import io

import numpy as np

import harness


def printed(*args):
    """The signal table that a command prints."""
    header, _, body = harness.cli(*args, "-o", "-").stdout.partition("\n")
    values = np.genfromtxt(io.StringIO(body), delimiter=",") if ",\n" in body or ",," in body else \
        np.loadtxt(io.StringIO(body), delimiter=",")
    return dict(zip(header.split(","), values.T))


def write(path, table, names):
    """Write the time and the named columns, and return the path."""
    names = ["time_s", *names]
    np.savetxt(path, np.column_stack([table[name] for name in names]), "%.6f", ",", header=",".join(names), comments="")
    return path


def correlation(a, b):
    return np.corrcoef(a, b)[0, 1]
