#include "engine/quality/names.h"

char *
dpl_quality_name_channels (const DplRecording *recording, const guint *channels, DplChannelSet chosen)
{
  GString *names = g_string_new (NULL);

  for (guint i = 0; i < DPL_MAX_LEADS; i++)
    if (chosen & 1u << i)
      g_string_append_printf (names, "%s%s", names->len > 0 ? ", " : "", recording->channels[channels[i]].name);
  return g_string_free (names, FALSE);
}
