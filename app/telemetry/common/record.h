/* What a recorder stores and hands on: an event with its signal, more signal about one, or an alarm. The same bytes
 * lie in the recorder's store, the gateway's spool and the centre's database. */
#pragma once

#include "app/telemetry/common/wire.h"
#include "engine/study/study.h"

#define DPL_RECORD_MAX_BYTES (4 << 20)
#define DPL_RECORD_MAX_S 1200.0
#define DPL_RECORD_MIN_RATE_HZ 50.0
#define DPL_RECORD_MAX_RATE_HZ 1000.0

/* Stored: add only at the end. */
typedef enum {
  DPL_RECORD_MANUAL,
  DPL_RECORD_ASYSTOLE,
  DPL_RECORD_BRADYCARDIA,
  DPL_RECORD_TACHYCARDIA,
  DPL_RECORD_BATTERY,
  DPL_RECORD_ELECTRODE,
  DPL_RECORD_MEMORY,
  DPL_RECORD_SIGNAL,
  DPL_N_RECORD_KINDS,
} DplRecordKind;

/* Records are sent, and listed, in this order. */
typedef enum {
  DPL_PRIORITY_MANUAL,
  DPL_PRIORITY_URGENT,
  DPL_PRIORITY_ROUTINE,
} DplPriority;

typedef struct {
  DplUid uid;
  DplUid parent; /* of DPL_RECORD_SIGNAL: the event that it surrounds */
  DplRecordKind kind;
  gboolean simulated;
  gint64 time_ms; /* of the trigger, by the recorder's clock, since 1970 */
  double value;   /* a run's rate in bpm, or an alarm's level in percent; else NaN */
  char lead[32];
  DplRecorderSettings settings;
  double rate_hz;
  DplSpan span;    /* in samples since 1970 */
  GArray *samples; /* of gint16: the whole span, or none while it is still to be recorded */
  GArray *beats;   /* of guint32: samples from the span's start, in order */
} DplRecord;

/* With a new uid, the usual settings and no signal. */
DplRecord *dpl_record_new (DplRecordKind kind);
void dpl_record_free (DplRecord *record);

GBytes *dpl_record_encode (const DplRecord *record);

/* Trusts nothing in `bytes`. */
DplRecord *dpl_record_decode (GBytes *bytes, GError **error);

/* Widens an event by more signal, keeping every sample that it has. Returns FALSE if the two do not fit together.
 */
gboolean dpl_record_widen (DplRecord *record, const DplRecord *more);

/* FALSE for a press with no signal, which may have come from the gateway alone. */
gboolean dpl_record_has_settings (const DplRecord *record);

/* The trigger's time from the first sample. */
double dpl_record_get_trigger_s (const DplRecord *record);

/* What that instant is called, translated. */
const char *dpl_record_get_trigger_label (const DplRecord *record);

/* The signal, to be analysed with the recorder's limits. The recorder's beats and the trigger are its annotations,
 * and the settings its comments. `patient` may be NULL. */
DplStudy *dpl_record_to_study (const DplRecord *record, const DplPatient *patient, GError **error);

const char *dpl_record_kind_get_key (DplRecordKind kind);
DplPriority dpl_record_kind_get_priority (DplRecordKind kind);
gboolean dpl_record_kind_is_alarm (DplRecordKind kind);

/* Translated; the key itself if it is of a later version. */
const char *dpl_record_key_get_label (const char *key);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DplRecord, dpl_record_free)
