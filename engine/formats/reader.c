#include "engine/formats/reader.h"

DplOpening *
dpl_opening_new (const char *path, const DplOpenOptions *options, const DplJob *job, GError **error)
{
  g_autoptr (DplOpening) opening = g_new0 (DplOpening, 1);

  opening->job = job;
  if (options != NULL)
    opening->options = *options;
  opening->input = dpl_input_open (path, error);
  if (opening->input == NULL)
    return NULL;
  opening->head_size = (gsize) MIN (opening->input->size, DPL_INPUT_HEAD_SIZE);
  return dpl_input_read (opening->input, 0, opening->head, opening->head_size, error) ? g_steal_pointer (&opening)
                                                                                      : NULL;
}

void
dpl_opening_free (DplOpening *opening)
{
  g_clear_pointer (&opening->input, dpl_input_unref);
  g_free (opening);
}

gboolean
dpl_check_channel_count (gint64 n_channels, GError **error)
{
  if (n_channels <= 0)
    return dpl_fail (error, DPL_ERROR_NO_WAVEFORM, _ ("It holds no waveform"));
  if (n_channels > DPL_MAX_CHANNELS)
    return dpl_fail (error, DPL_ERROR_LIMIT, _ ("It declares %.0f channels, and the limit is %d"),
                     (double) n_channels, DPL_MAX_CHANNELS);
  return TRUE;
}

void
dpl_warn_of_length (GPtrArray *warnings, double declared_s, double found_s)
{
  if (found_s < declared_s)
    dpl_warn (warnings, "truncated", _ ("The file is cut short: it declares %.6g s and holds %.6g s."), declared_s,
              found_s);
  else if (found_s > declared_s)
    dpl_warn (warnings, "extra-data",
              _ ("The file holds %.6g s, of which only the %.6g s that it declares are read."), found_s,
              declared_s);
}
