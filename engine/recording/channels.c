/* Finding a recording's channels. */
#include "engine/recording/recording.h"

#include "engine/base/error.h"
#include "engine/base/i18n.h"

int
dpl_recording_find_lead (const DplRecording *recording, DplLead lead)
{
  for (guint i = 0; lead != DPL_LEAD_NONE && i < recording->n_channels; i++)
    if (recording->channels[i].lead == lead)
      return (int) i;
  return -1;
}

static int
find_channel (const DplRecording *recording, const char *word)
{
  guint64 number = 0;

  if (g_ascii_string_to_unsigned (word, 10, 1, recording->n_channels, &number, NULL))
    return (int) number - 1;
  for (guint i = 0; i < recording->n_channels; i++)
    if (g_ascii_strcasecmp (recording->channels[i].name, word) == 0)
      return (int) i;
  return dpl_recording_find_lead (recording, dpl_lead_from_name (word));
}

GArray *
dpl_recording_parse_channels (const DplRecording *recording, const char *list, GError **error)
{
  g_autoptr (GArray) channels = g_array_new (FALSE, FALSE, sizeof (guint));
  g_auto (GStrv) words = g_strsplit (*list != '\0' ? list : " ", ",", -1);

  for (char **word = words; *word != NULL; word++) {
    const int found = find_channel (recording, g_strstrip (*word));
    const guint channel = (guint) found;

    if (found < 0) {
      g_autoptr (GString) present = g_string_new (NULL);

      for (guint i = 0; i < recording->n_channels; i++)
        g_string_append_printf (present, "%s%s", i > 0 ? ", " : "", recording->channels[i].name);
      dpl_fail (error, DPL_ERROR_LEADS, _ ("It has no channel “%s”; its channels are %s"), *word, present->str);
      return NULL;
    }
    g_array_append_val (channels, channel);
  }
  return g_steal_pointer (&channels);
}

guint
dpl_recording_list_ecg (const DplRecording *recording, guint channels[DPL_MAX_LEADS])
{
  guint n = 0;

  for (guint i = 0; i < recording->n_channels && n < DPL_MAX_LEADS; i++)
    if (recording->channels[i].is_ecg && recording->channels[i].lead != DPL_LEAD_NONE)
      channels[n++] = i;
  for (guint i = 0; i < recording->n_channels && n < DPL_MAX_LEADS; i++)
    if (recording->channels[i].is_ecg && recording->channels[i].lead == DPL_LEAD_NONE)
      channels[n++] = i;
  return n;
}
