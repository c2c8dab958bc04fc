#include "engine/base/error.h"
#include "engine/recording/recording.h"

/* Every channel's value is its sample number. */
static gboolean
read_ramp (gpointer source, const guint *channels, guint n_channels, DplSpan span, float *const *rows,
           GError **error)
{
  for (guint k = 0; k < n_channels; k++)
    for (gint64 i = span.start; i < span.end; i++)
      rows[k][i - span.start] = (float) i;
  return TRUE;
}

static DplRecording *
make_mixed (void)
{
  DplRecording *recording = dpl_recording_new ("test", read_ramp, NULL, NULL);

  dpl_recording_add_channel (recording, "PLETH", "mV", 1000, 1000);
  dpl_recording_add_channel (recording, "ECG1", NULL, 250, 250);
  dpl_recording_add_channel (recording, "Lead_II", "mv", 500, 500);
  dpl_recording_add_channel (recording, "II", NULL, 500, 400);
  g_assert_true (dpl_recording_finish (recording, NULL));
  return recording;
}

static void
test_lead_names (void)
{
  static const struct {
    const char *name;
    DplLead lead;
  } cases[] = { { "AVR", DPL_LEAD_AVR },
                { "ECG II", DPL_LEAD_II },
                { "Lead_I", DPL_LEAD_I },
                { "vx", DPL_LEAD_X },
                { "DII", DPL_LEAD_II },
                { "MLII", DPL_LEAD_II },
                { "MDC_ECG_LEAD_V4R", DPL_LEAD_V4R },
                { "ECG1", DPL_LEAD_NONE },
                { "ECG", DPL_LEAD_NONE },
                { "-aVR", DPL_LEAD_NONE },
                { "A_x", DPL_LEAD_NONE },
                { "V", DPL_LEAD_NONE } };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    g_assert_cmpint (dpl_lead_from_name (cases[i].name), ==, cases[i].lead);
}

static void
test_channels (void)
{
  g_autoptr (DplRecording) recording = make_mixed ();
  g_autoptr (GArray) chosen = dpl_recording_parse_channels (recording, "ecg1, dii,4", NULL);
  g_autoptr (GError) error = NULL;
  const guint expected[] = { 1, 2, 3 }, named_first[] = { 2, 1, 3 };
  guint ecg[DPL_MAX_LEADS];
  const guint n_ecg = dpl_recording_list_ecg (recording, ecg);

  g_assert_cmpfloat (recording->rate_hz, ==, 500);
  g_assert_cmpmem (chosen->data, chosen->len * sizeof (guint), expected, sizeof expected);
  g_assert_cmpmem (ecg, n_ecg * sizeof (guint), named_first, sizeof named_first);
  g_assert_null (dpl_recording_parse_channels (recording, "V1", &error));
  g_assert_error (error, DPL_ERROR, DPL_ERROR_LEADS);
}

static void
test_reading_pads_and_interpolates (void)
{
  g_autoptr (DplRecording) recording = make_mixed ();
  const guint channels[] = { 1, 2, 3 };
  g_autoptr (DplBlock) block = dpl_recording_read (recording, channels, 3, (DplSpan){ -2, 502 }, NULL);

  for (gint64 i = -2; i < 502; i++) {
    const float slow = dpl_block_lead (block, 0)[i + 2], full = dpl_block_lead (block, 1)[i + 2];
    const float cut = dpl_block_lead (block, 2)[i + 2];

    g_assert_true (i < 0 || i >= 500 ? isnan (slow) && isnan (full)
                                     : fabsf (slow - MIN ((float) i / 2, 249)) < 1e-4 && full == (float) i);
    g_assert_true (i < 0 || i >= 400 ? isnan (cut) : fabsf (cut - (float) i) < 1e-4);
  }
}

static void
test_limits (void)
{
  static const struct {
    double rate_hz;
    gint64 length;
    DplError code;
  } cases[] = { { 32001, 10, DPL_ERROR_LIMIT },
                { 1, 32 * 86400, DPL_ERROR_LIMIT },
                { NAN, 10, DPL_ERROR_DAMAGED },
                { 500, 0, DPL_ERROR_NO_WAVEFORM } };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (DplRecording) recording = dpl_recording_new ("test", read_ramp, NULL, NULL);
    g_autoptr (GError) error = NULL;

    dpl_recording_add_channel (recording, "I", NULL, cases[i].rate_hz, cases[i].length);
    g_assert_false (dpl_recording_finish (recording, &error));
    g_assert_error (error, DPL_ERROR, (int) cases[i].code);
  }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/recording/lead-names", test_lead_names);
  g_test_add_func ("/recording/channels", test_channels);
  g_test_add_func ("/recording/reading-pads-and-interpolates", test_reading_pads_and_interpolates);
  g_test_add_func ("/recording/limits", test_limits);
  return g_test_run ();
}
