#include "engine/telemetry/recorder-settings.h"

#include "engine/base/error.h"
#include "engine/base/i18n.h"

#include <math.h>

static const DplRecorderSettingInfo infos[DPL_N_RECORDER_SETTINGS] = {
  { "gain", N_ ("Input gain"), "×", 0.25, 8, 1, 0.25 },
  { "blanking_ms", N_ ("Blanking window"), N_ ("ms"), 200, 700, 400, 10 },
  { "inside_percent", N_ ("Sensitivity in the window"), "%", 0, 95, 40, 5 },
  { "outside_percent", N_ ("Sensitivity outside it"), "%", 5, 95, 65, 5 },
  { "outside_gain", N_ ("Gain outside it"), "×", 0.25, 4, 1, 0.25 },
  { "threshold2_percent", N_ ("Threshold 2"), "%", 10, 100, 50, 5 },
  { "tachy_bpm", N_ ("Tachycardia above"), N_ ("bpm"), 100, 250, 140, 5 },
  { "tachy_beats", N_ ("Tachycardia lasts"), N_ ("beats"), 3, DPL_RECORDER_MAX_RUN_BEATS, 17, 1 },
  { "brady_bpm", N_ ("Bradycardia below"), N_ ("bpm"), 20, 80, 40, 5 },
  { "brady_beats", N_ ("Bradycardia lasts"), N_ ("beats"), 2, DPL_RECORDER_MAX_RUN_BEATS, 5, 1 },
  { "asystole_s", N_ ("Longest pause"), N_ ("s"), 1.5, 10, 4, 0.5 },
  { "auto_before_s", N_ ("Before an automatic event"), N_ ("s"), 1, DPL_RECORDER_MAX_SIDE_S, 30, 1 },
  { "auto_after_s", N_ ("After an automatic event"), N_ ("s"), 0, DPL_RECORDER_MAX_SIDE_S, 15, 1 },
  { "manual_before_s", N_ ("Before a manual event"), N_ ("s"), 1, DPL_RECORDER_MAX_SIDE_S, 60, 1 },
  { "manual_after_s", N_ ("After a manual event"), N_ ("s"), 0, DPL_RECORDER_MAX_SIDE_S, 15, 1 },
  { "handover_percent", N_ ("Send when the store holds"), "%", 0, 80, 5, 1 },
  { "handover_wait_s", N_ ("Send at the latest after"), N_ ("s"), 1, 86400, 300, 60 },
};

const DplRecorderSettingInfo *
dpl_recorder_setting_get_info (DplRecorderSetting setting)
{
  g_return_val_if_fail (setting < DPL_N_RECORDER_SETTINGS, NULL);
  return &infos[setting];
}

void
dpl_recorder_settings_init (DplRecorderSettings *settings)
{
  for (guint i = 0; i < DPL_N_RECORDER_SETTINGS; i++)
    settings->values[i] = infos[i].usual;
}

void
dpl_recorder_settings_init_unchanged (DplRecorderSettings *changes)
{
  for (guint i = 0; i < DPL_N_RECORDER_SETTINGS; i++)
    changes->values[i] = NAN;
}

gboolean
dpl_recorder_settings_set (DplRecorderSettings *settings, const char *key, double value, GError **error)
{
  for (guint i = 0; i < DPL_N_RECORDER_SETTINGS; i++) {
    if (!g_str_equal (key, infos[i].key))
      continue;
    if (!(value >= infos[i].least && value <= infos[i].most))
      return dpl_fail (error, DPL_ERROR_INVALID, _ ("“%s” has to be a number from %g to %g"), key, infos[i].least,
                       infos[i].most);
    if (infos[i].step >= 1 && value != floor (value))
      return dpl_fail (error, DPL_ERROR_INVALID, _ ("“%s” has to be a whole number"), key);
    settings->values[i] = value;
    return TRUE;
  }
  return dpl_fail (error, DPL_ERROR_INVALID, _ ("The recorder has no setting “%s”"), key);
}

void
dpl_recorder_settings_apply (DplRecorderSettings *settings, const DplRecorderSettings *changes)
{
  for (guint i = 0; i < DPL_N_RECORDER_SETTINGS; i++)
    if (!isnan (changes->values[i]))
      settings->values[i] = changes->values[i];
}

JsonObject *
dpl_recorder_settings_to_json (const DplRecorderSettings *settings)
{
  JsonObject *object = json_object_new ();

  for (guint i = 0; i < DPL_N_RECORDER_SETTINGS; i++)
    if (!isnan (settings->values[i]))
      json_object_set_double_member (object, infos[i].key, settings->values[i]);
  return object;
}

gboolean
dpl_recorder_settings_read_json (DplRecorderSettings *settings, JsonObject *object, GError **error)
{
  JsonObjectIter members;
  const char *key;
  JsonNode *node;

  json_object_iter_init (&members, object);
  while (json_object_iter_next (&members, &key, &node)) {
    const GType type = json_node_get_value_type (node);
    const double value = type == G_TYPE_DOUBLE || type == G_TYPE_INT64 ? json_node_get_double (node) : NAN;

    if (!dpl_recorder_settings_set (settings, key, value, error))
      return FALSE;
  }
  return TRUE;
}
