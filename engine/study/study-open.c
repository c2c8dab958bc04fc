#include "engine/study/study.h"

DplStudy *
dpl_study_open (const char *path, const DplOpenOptions *options, const DplJob *job, GError **error)
{
  g_autoptr (DplRecording) source = dpl_formats_open (path, options, job, error);

  return source != NULL ? dpl_study_new (source) : NULL;
}
