#include "engine/signal/filter.h"

#include "engine/signal/hum.h"
#include "engine/signal/smoother.h"

/* Reaches are in cycles of the filter's frequency, and each cut-off puts the gain of -3 dB at that frequency.
 *
 * The baseline filter is sharp: at 0.5 Hz it passes a heart rate of 40 a minute whole, which is what keeps the ST
 * segment in place. The low-pass filter is gentle, so that it hardly rings. */
#define BASELINE_REACH 1.6
#define BASELINE_CUTOFF 0.88
#define LOWPASS_REACH 1.0
#define LOWPASS_CUTOFF 1.18

#define N_HARMONICS 3

/* Hum needs a filter if, in some lead, it is this large, and this many times what lies beside it in the spectrum.
 */
#define LEAST_HUM_MV 0.005
#define LEAST_HUM_RATIO 3.0
#define BESIDE_HUM_HZ 2.5

static gboolean
has_lowpass (const DplFilter *filter, double rate_hz)
{
  return filter->lowpass_hz > 0 && filter->lowpass_hz < rate_hz / 2;
}

static void
smooth_block (DplBlock *block, DplSmoothing smoothing, double cutoff_hz, double reach_s)
{
  g_auto (DplSmoother) smoother = dpl_smoother_make (cutoff_hz, reach_s, block->rate_hz);

  for (guint lead = 0; lead < block->n_leads; lead++)
    dpl_smoother_apply (&smoother, smoothing, dpl_block_lead (block, lead), block->span);
}

void
dpl_filter_apply (const DplFilter *filter, DplBlock *block)
{
  const gboolean lowpass = has_lowpass (filter, block->rate_hz);

  if (block->length == 0)
    return;
  for (int harmonic = 1; harmonic <= N_HARMONICS; harmonic++) {
    const double frequency_hz = harmonic * filter->mains_hz;

    if (dpl_hum_fits (frequency_hz, block->rate_hz) && (!lowpass || frequency_hz < 2 * filter->lowpass_hz))
      dpl_hum_remove (block, frequency_hz);
  }
  if (filter->highpass_hz > 0)
    smooth_block (block, DPL_SMOOTH_REMOVE, BASELINE_CUTOFF * filter->highpass_hz,
                  BASELINE_REACH / filter->highpass_hz);
  if (lowpass)
    smooth_block (block, DPL_SMOOTH_KEEP, LOWPASS_CUTOFF * filter->lowpass_hz, LOWPASS_REACH / filter->lowpass_hz);
}

DplSpan
dpl_filter_widen (const DplFilter *filter, DplSpan span, double rate_hz)
{
  gint64 reach = 0;

  /* The baseline and the hum share no frequency, so their reaches need not be added. */
  if (filter->highpass_hz > 0)
    reach = dpl_smoother_get_reach (BASELINE_CUTOFF * filter->highpass_hz, BASELINE_REACH / filter->highpass_hz,
                                    rate_hz);
  if (dpl_hum_fits (filter->mains_hz, rate_hz))
    reach = MAX (reach, 2 * dpl_hum_get_reach (rate_hz));
  if (has_lowpass (filter, rate_hz))
    reach +=
        dpl_smoother_get_reach (LOWPASS_CUTOFF * filter->lowpass_hz, LOWPASS_REACH / filter->lowpass_hz, rate_hz);
  return (DplSpan){ span.start - reach, span.end + reach };
}

DplBlock *
dpl_filter_read (const DplFilter *filter, const DplRecording *recording, const guint *channels, guint n_channels,
                 DplSpan span, GError **error)
{
  const DplSpan wide = dpl_filter_widen (filter, span, recording->rate_hz);
  g_autoptr (DplBlock) block = dpl_recording_read (
      recording, channels, n_channels, dpl_span_intersect (wide, (DplSpan){ 0, recording->length }), error);

  if (block == NULL)
    return NULL;
  dpl_filter_apply (filter, block);
  return dpl_block_slice (block, span);
}

/* The largest amplitude of a steady tone at `mains_hz` in any lead; 0 if there is none. */
static double
measure_hum (const DplBlock *block, double mains_hz)
{
  g_autofree double *hum = g_new (double, 3 * block->n_leads + 1);
  double *below = hum + block->n_leads, *above = below + block->n_leads, largest_mv = 0;

  if (!dpl_hum_fits (mains_hz, block->rate_hz))
    return 0;
  dpl_hum_measure (block, mains_hz, hum);
  dpl_hum_measure (block, mains_hz - BESIDE_HUM_HZ, below);
  dpl_hum_measure (block,
                   dpl_hum_fits (mains_hz + BESIDE_HUM_HZ, block->rate_hz) ? mains_hz + BESIDE_HUM_HZ
                                                                           : mains_hz - 2 * BESIDE_HUM_HZ,
                   above);
  for (guint lead = 0; lead < block->n_leads; lead++)
    if (hum[lead] > LEAST_HUM_MV && hum[lead] > LEAST_HUM_RATIO * (below[lead] + above[lead]) / 2)
      largest_mv = MAX (largest_mv, hum[lead]);
  return largest_mv;
}

double
dpl_filter_find_mains (const DplRecording *recording, const guint *channels, guint n_channels)
{
  static const double look_s = 8;
  static const gint64 most_looks = 3;
  const gint64 look = MIN ((gint64) ceil (look_s * recording->rate_hz), recording->length);
  const gint64 n_looks = MIN (recording->length / MAX (look, 1), most_looks);
  double at_50_mv = 0, at_60_mv = 0;

  for (gint64 i = 0; i < n_looks; i++) {
    const gint64 start = (recording->length * (2 * i + 1) / n_looks - look) / 2;
    g_autoptr (DplBlock) block =
        dpl_recording_read (recording, channels, n_channels, (DplSpan){ start, start + look }, NULL);

    if (block != NULL) {
      at_50_mv += measure_hum (block, 50);
      at_60_mv += measure_hum (block, 60);
    }
  }
  return at_50_mv > at_60_mv ? 50 : at_60_mv > 0 ? 60 : 0;
}
