/* What can be wrong with an input. Cancelling and system failures use G_IO_ERROR. */
#pragma once

#include <glib.h>

#define DPL_ERROR (dpl_error_quark ())

typedef enum {
  DPL_ERROR_UNKNOWN_FORMAT, /* not a recording at all */
  DPL_ERROR_DAMAGED,        /* a known format, cut short or inconsistent */
  DPL_ERROR_UNSUPPORTED,    /* sound, but a variant or version that Dipole does not read */
  DPL_ERROR_LIMIT,          /* past a documented limit */
  DPL_ERROR_NO_WAVEFORM,
  DPL_ERROR_NEEDS_OPTIONS, /* the rate, unit or lead names have to be supplied */
  DPL_ERROR_LEADS,         /* the leads asked for, or needed, are not there */
  DPL_ERROR_TOO_LITTLE,    /* too short, too flat or too few beats for the job */
  DPL_ERROR_INVALID,       /* a value out of range */
  DPL_ERROR_PROTOCOL,
  DPL_ERROR_DENIED,
} DplError;

GQuark dpl_error_quark (void);

/* Sets `error` and returns FALSE, for `return dpl_fail (...)`. */
gboolean dpl_fail (GError **error, DplError code, const char *format, ...) G_GNUC_PRINTF (3, 4);
