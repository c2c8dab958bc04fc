/* What a clinician can set on an event recorder. A plain value: copy it by assignment. */
#pragma once

#include <json-glib/json-glib.h>

/* These numbers name the settings on the link and in stored records: add only at the end. */
typedef enum {
  DPL_RECORDER_GAIN,
  DPL_RECORDER_BLANKING_MS,
  DPL_RECORDER_INSIDE_PERCENT,  /* in the window, a peak needs the rest of 100 % of the last beat's height */
  DPL_RECORDER_OUTSIDE_PERCENT, /* threshold 1 lies this far down from the QRS level to the noise level */
  DPL_RECORDER_OUTSIDE_GAIN,
  DPL_RECORDER_THRESHOLD2_PERCENT, /* of threshold 1 */
  DPL_RECORDER_TACHY_BPM,
  DPL_RECORDER_TACHY_BEATS,
  DPL_RECORDER_BRADY_BPM,
  DPL_RECORDER_BRADY_BEATS,
  DPL_RECORDER_ASYSTOLE_S,
  DPL_RECORDER_AUTO_BEFORE_S,
  DPL_RECORDER_AUTO_AFTER_S,
  DPL_RECORDER_MANUAL_BEFORE_S,
  DPL_RECORDER_MANUAL_AFTER_S,
  DPL_RECORDER_HANDOVER_PERCENT,
  DPL_RECORDER_HANDOVER_WAIT_S,
  DPL_N_RECORDER_SETTINGS,
} DplRecorderSetting;

#define DPL_RECORDER_MAX_RUN_BEATS 64
#define DPL_RECORDER_MAX_SIDE_S 300 /* kept before an event, or after it */

/* A set of changes is the same type, with NaN for what stays. */
typedef struct {
  double values[DPL_N_RECORDER_SETTINGS];
} DplRecorderSettings;

typedef struct {
  const char *key;
  const char *label; /* to be passed through _(), as is the unit */
  const char *unit;
  double least, most, usual;
  double step; /* 1 or more: whole numbers only */
} DplRecorderSettingInfo;

const DplRecorderSettingInfo *dpl_recorder_setting_get_info (DplRecorderSetting setting);

void dpl_recorder_settings_init (DplRecorderSettings *settings);
void dpl_recorder_settings_init_unchanged (DplRecorderSettings *changes);

/* Fails on an unknown key, or a value out of range. */
gboolean dpl_recorder_settings_set (DplRecorderSettings *settings, const char *key, double value, GError **error);

void dpl_recorder_settings_apply (DplRecorderSettings *settings, const DplRecorderSettings *changes);

/* An object of the values that are not NaN, by key. */
JsonObject *dpl_recorder_settings_to_json (const DplRecorderSettings *settings);

/* Sets those that `object` names. */
gboolean dpl_recorder_settings_read_json (DplRecorderSettings *settings, JsonObject *object, GError **error);
