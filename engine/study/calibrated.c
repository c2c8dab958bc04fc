#include "engine/study/calibrated.h"

#include "engine/patch/calibration-file.h"

gboolean
dpl_study_is_calibrated (const DplStudy *study)
{
  const char *name = study->settings.transform, *stored = dpl_study_find_calibration (study, name);

  return *name != '\0' && (stored != NULL ? dpl_calibration_is_json (stored) : dpl_calibration_is_file (name));
}

DplRecording *
dpl_study_dup_analysed (const DplStudy *study, GError **error)
{
  const char *name = study->settings.transform, *stored = dpl_study_find_calibration (study, name);
  g_autoptr (DplRecording) recording = dpl_study_dup_recording (study);

  if (!dpl_study_is_calibrated (study))
    return g_steal_pointer (&recording);

  g_autoptr (DplCalibration) calibration =
      stored != NULL ? dpl_calibration_from_json (stored, error) : dpl_calibration_load (name, error);
  if (calibration == NULL)
    g_prefix_error (error, "%s: ", name);
  return calibration != NULL ? dpl_calibration_apply (calibration, recording, error) : NULL;
}

char *
dpl_transform_text_without_identity (const char *text)
{
  g_autoptr (DplCalibration) calibration = dpl_calibration_from_json (text, NULL);

  return calibration != NULL ? dpl_calibration_to_json (calibration, TRUE) : g_strdup (text);
}
