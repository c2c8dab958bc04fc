/* What a format's reader is given, and the readers behind the table in formats.c. */
#pragma once

#include "engine/base/error.h"
#include "engine/base/i18n.h"
#include "engine/formats/describe.h"
#include "engine/formats/formats.h"
#include "engine/formats/input.h"

/* A file whose format is being decided, or that is being opened. */
typedef struct {
  DplInput *input;
  guint8 head[DPL_INPUT_HEAD_SIZE + 1]; /* its first bytes, then zeros */
  gsize head_size;
  DplOpenOptions options;
  const DplJob *job;
  DplPreview *preview; /* not NULL when only a preview is wanted */
} DplOpening;

/* `options` and `job` may be NULL. */
DplOpening *dpl_opening_new (const char *path, const DplOpenOptions *options, const DplJob *job, GError **error);
void dpl_opening_free (DplOpening *opening);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DplOpening, dpl_opening_free)

/* Says from the file's beginning whether it is of one format. */
typedef gboolean DplSniffer (const DplOpening *opening);

/* Returns the recording with its channels added, but not yet finished. */
typedef DplRecording *DplReader (const DplOpening *opening, GError **error);

typedef struct {
  DplFileType type; /* no name in a further row for the same format */
  DplSniffer *sniff;
  DplReader *read;
  DplSniffer *is_listed; /* whether a search of its folder lists the file; NULL for always */
  guint (*count_items) (const DplOpening *opening); /* NULL if a file holds one recording */
} DplFormat;

/* The first format whose sniffer accepts the file, or NULL. The last row, which looks through the file's folder, is
 * tried only if `thorough`. */
const DplFormat *dpl_format_recognise (const DplOpening *opening, gboolean thorough);

DplSniffer dpl_wfdb_sniff_header, dpl_wfdb_sniff_signals, dpl_wfdb_sniff_companion;
DplReader dpl_wfdb_read, dpl_wfdb_read_companion;
DplSniffer dpl_table_sniff, dpl_table_is_listed;
DplReader dpl_table_read;
DplSniffer dpl_study_sniff, dpl_array_sniff, dpl_array_is_listed;
DplReader dpl_study_read, dpl_array_read;
guint dpl_array_count_items (const DplOpening *opening);
DplSniffer dpl_muse_sniff, dpl_philips_sniff, dpl_aecg_sniff, dpl_xml_sniff;
DplReader dpl_muse_read, dpl_philips_read, dpl_aecg_read, dpl_xml_refuse;
DplSniffer dpl_edf_sniff, dpl_ishne_sniff, dpl_dicom_sniff, dpl_dicom_is_listed, dpl_scp_sniff;
DplReader dpl_edf_read, dpl_ishne_read, dpl_dicom_read, dpl_scp_read;

/* As dpl_fail(), for a function that returns a pointer. */
#define dpl_refuse(...) (dpl_fail (__VA_ARGS__), NULL)

/* Checks the number of channels that a file declares, before anything is allocated for them. */
gboolean dpl_check_channel_count (gint64 n_channels, GError **error);

/* Says that the data is shorter or longer than declared. */
void dpl_warn_of_length (GPtrArray *warnings, double declared_s, double found_s);

/* What a preview takes for a rate that nobody has given. */
#define DPL_PREVIEW_RATE_HZ 500

/* Fails with DPL_ERROR_NEEDS_OPTIONS, naming the options, if anything is missing; a preview only notes what. */
gboolean dpl_opening_require (const DplOpening *opening, DplMissing missing, GError **error);

/* The rate that the file states, or else the one supplied, or else 0. Warns if the two disagree. */
double dpl_opening_choose_rate (const DplOpening *opening, double stated_hz, GPtrArray *warnings);

/* The same for the mV in one unit. */
double dpl_opening_choose_unit (const DplOpening *opening, double stated_mv, GPtrArray *warnings);

/* The unit of samples that span `range` and state none: mV, with a warning, if they are fractions that can hardly
 * be anything else; otherwise 0. */
double dpl_guess_unit (double range, gboolean fractional, GPtrArray *warnings);

/* What is missing from unnamed channels. One or two need no names, as they give no vector anyway. */
DplMissing dpl_opening_find_missing (const DplOpening *opening, double rate_hz, double unit_mv, guint n_unnamed);

/* Ends a short, finished recording before the square pulse that a cart draws at its end, if there is one. */
gboolean dpl_trim_calibration_pulse (DplRecording *recording, GError **error);

#define DPL_MAX_ANNOTATIONS 4000000

/* Fails if the recording has more. A reader stops adding them once it has. */
gboolean dpl_check_annotation_count (const DplRecording *recording, GError **error);

/* Says that the annotations in the file at `path` are left out, and why. */
void dpl_warn_of_annotations (GPtrArray *warnings, const char *path, const GError *cause);

/* Says that the recording is interrupted, if `n_gaps` is not 0. */
void dpl_warn_of_gaps (GPtrArray *warnings, guint n_gaps);
