/* The worn recorder, but for its link: it watches the signal, keeps events in its store and raises alarms. */
#pragma once

#include "app/telemetry/common/link.h"
#include "app/telemetry/common/live.h"
#include "app/telemetry/common/spool.h"
#include "app/telemetry/recorder/feed.h"

typedef struct DplDevice DplDevice;

typedef struct {
  const char *folder;
  guint64 store_bytes;
  double ring_s;
  const char *battery_path; /* a file that holds the charge in percent; may be NULL */
  DplFeedInfo feed;
} DplDeviceOptions;

typedef struct {
  /* The status may have changed, or there may be records to hand over. At least once a second. */
  void (*changed) (gpointer user_data);
  void (*piece) (const DplLivePiece *piece, gpointer user_data);
  gpointer user_data;
} DplDeviceListener;

DplDevice *dpl_device_open (const DplDeviceOptions *options, GError **error);
void dpl_device_free (DplDevice *device);
void dpl_device_set_listener (DplDevice *device, DplDeviceListener listener);

/* Readies a stopped recorder's folder for another patient, by erasing the recent signal. Fails if it still holds
 * events. */
gboolean dpl_device_forget_patient (const char *folder, GError **error);

/* A DplSampleFunc. */
void dpl_device_push (float mv, gpointer user_data);

/* Whether the listener gets live pieces. */
void dpl_device_set_live (DplDevice *device, gboolean live);

/* Each of these is on disk when it returns DPL_OUTCOME_DONE, and may be repeated without harm. */
DplOutcome dpl_device_configure (DplDevice *device, const DplRecorderSettings *changes);
DplOutcome dpl_device_press (DplDevice *device, const DplUid *uid, double age_s);
DplOutcome dpl_device_fetch (DplDevice *device, const DplUid *uid, const DplUid *event, gint64 start_ms,
                             gint64 end_ms);

/* The payload of a STATUS message. */
void dpl_device_put_status (const DplDevice *device, GByteArray *payload);

/* The store, if it is time to hand its records over; else NULL. */
DplSpool *dpl_device_get_due (DplDevice *device);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DplDevice, dpl_device_free)
