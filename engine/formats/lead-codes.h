/* The numbers that SCP-ECG gives to leads, which DICOM and IEEE 11073 share. */
#pragma once

#include <glib.h>

/* NULL for a code that Dipole has no name for. `derived` says whether the device estimated the lead from others. */
const char *dpl_lead_code_get_name (guint code, gboolean *derived);

/* 0, which is "unspecified", for a name with no code. */
guint dpl_lead_code_from_name (const char *name);
