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
  DplSniffer *sniff;
  DplReader *read;
  guint (*count_items) (const DplOpening *opening); /* NULL if a file holds one recording */
} DplFormat;

/* The first format whose sniffer accepts the file, or NULL. */
const DplFormat *dpl_format_recognise (const DplOpening *opening);

DplSniffer dpl_wfdb_sniff_header, dpl_wfdb_sniff_signals, dpl_wfdb_sniff_companion;
DplReader dpl_wfdb_read, dpl_wfdb_read_companion;

/* As dpl_fail(), for a function that returns a pointer. */
#define dpl_refuse(...) (dpl_fail (__VA_ARGS__), NULL)

/* Checks the number of channels that a file declares, before anything is allocated for them. */
gboolean dpl_check_channel_count (gint64 n_channels, GError **error);

/* Says that the data is shorter or longer than declared. */
void dpl_warn_of_length (GPtrArray *warnings, double declared_s, double found_s);
