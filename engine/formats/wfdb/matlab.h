/* A WFDB signal file that is also a MATLAB file, with one matrix of signals by samples. */
#pragma once

#include "engine/formats/wfdb/signal-file.h"

/* Where the file's samples begin: at the header's offset, unless it is a MATLAB file that has since been saved in
 * another version. -1 if that file no longer holds them as the header says. */
gint64 dpl_wfdb_matlab_find_offset (const DplWfdbFile *file);
