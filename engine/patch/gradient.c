#include "engine/patch/gradient.h"

#include "engine/base/i18n.h"
#include "engine/base/stats.h"
#include "engine/patch/band.h"

/* After this many time constants, an integral has forgotten where it began. */
#define MEMORY_LEAKS 14

static const struct {
  const char *key, *title;
} methods[DPL_N_GRADIENT_METHODS] = {
  { "length", N_ ("Lengths") },
  { "length-of-integral", N_ ("Lengths of the integrals") },
  { "integral-of-length", N_ ("Integrals of the lengths") },
  { "components", N_ ("Components") },
  { "component-integrals", N_ ("Integrals of the components") },
  { "component-averages", N_ ("Averages of the components") },
  { "length-blend", N_ ("Blend of lengths") },
  { "component-blend", N_ ("Blend of components") },
};

const char *
dpl_gradient_get_key (DplGradientMethod method)
{
  return methods[method].key;
}

const char *
dpl_gradient_get_title (DplGradientMethod method)
{
  return _ (methods[method].title);
}

void
dpl_gradient_get_size (const DplBlock *inputs, guint electrode, float *mv)
{
  const float *x = dpl_block_lead (inputs, 2 * electrode), *y = x + inputs->length;

  for (gsize i = 0; i < inputs->length; i++)
    mv[i] = sqrtf (x[i] * x[i] + y[i] * y[i]);
}

void
dpl_gradient_get_direction (const DplBlock *inputs, guint electrode, float *degrees)
{
  const float *x = dpl_block_lead (inputs, 2 * electrode), *y = x + inputs->length;

  for (gsize i = 0; i < inputs->length; i++)
    degrees[i] = x[i] == 0 && y[i] == 0 ? NAN : atan2f (y[i], x[i]) * (float) (180 / G_PI);
}

/* In place. It goes on leaking through a gap. */
static void
integrate (float *mv, gsize n, double leak_samples)
{
  const double kept = exp (-1 / leak_samples);
  double sum = 0;

  for (gsize i = 0; i < n; i++) {
    sum = kept * sum + (isnan (mv[i]) ? 0 : (1 - kept) * mv[i]);
    mv[i] = isnan (mv[i]) ? NAN : (float) sum;
  }
}

/* In place, and centred, over the samples that there are. */
static void
average (float *mv, gsize n, double width_samples)
{
  const gsize reach = (gsize) (width_samples / 2);
  g_autofree float *raw = g_memdup2 (mv, n * sizeof *mv);
  double sum = 0, present = 0;

  for (gsize i = 0; i < n + reach; i++) {
    if (i < n && !isnan (raw[i])) {
      sum += raw[i];
      present++;
    }
    if (i > 2 * reach && !isnan (raw[i - 2 * reach - 1])) {
      sum -= raw[i - 2 * reach - 1];
      present--;
    }
    if (i >= reach && !isnan (raw[i - reach]))
      mv[i - reach] = (float) (sum / present);
  }
}

/* One of the first six methods. */
static void
estimate_plain (const DplBlock *inputs, guint a, guint r, DplGradientMethod method,
                const DplGradientOptions *options, float *mv)
{
  const gsize n = inputs->length;
  const double leak = options->leak_s * inputs->rate_hz;
  g_autoptr (DplBlock) own = dpl_block_slice (inputs, inputs->span);
  float *ax = dpl_block_lead (own, 2 * a), *ay = ax + n, *rx = dpl_block_lead (own, 2 * r), *ry = rx + n;

  for (guint row = 0; method == DPL_GRADIENT_LENGTH_OF_INTEGRAL && row < own->n_leads; row++)
    if (row / 2 == a || row / 2 == r)
      integrate (dpl_block_lead (own, row), n, leak);
  for (gsize i = 0; i < n; i++)
    mv[i] = method < DPL_GRADIENT_COMPONENTS
                ? sqrtf (ax[i] * ax[i] + ay[i] * ay[i]) - sqrtf (rx[i] * rx[i] + ry[i] * ry[i])
                : (ax[i] - rx[i] + ay[i] - ry[i]) / (float) options->gain;
  if (method == DPL_GRADIENT_INTEGRAL_OF_LENGTH || method == DPL_GRADIENT_COMPONENT_INTEGRALS)
    integrate (mv, n, leak);
  if (method == DPL_GRADIENT_COMPONENT_AVERAGES)
    average (mv, n, options->average_s * inputs->rate_hz);
}

void
dpl_gradient_estimate (const DplBlock *inputs, guint a, guint r, DplGradientMethod method,
                       const DplGradientOptions *options, float *mv)
{
  const gboolean lengths = method == DPL_GRADIENT_LENGTH_BLEND;
  const gsize n = inputs->length;

  if (method < DPL_GRADIENT_LENGTH_BLEND) {
    estimate_plain (inputs, a, r, method, options, mv);
    return;
  }

  /* A fast wave is one that the integral cannot follow. */
  g_autofree float *slow = g_new (float, n + 1), *lag = g_new (float, n + 1);
  estimate_plain (inputs, a, r, lengths ? DPL_GRADIENT_LENGTH : DPL_GRADIENT_COMPONENTS, options, mv);
  estimate_plain (inputs, a, r, lengths ? DPL_GRADIENT_LENGTH_OF_INTEGRAL : DPL_GRADIENT_COMPONENT_INTEGRALS,
                  options, slow);
  for (gsize i = 0; i < n; i++)
    lag[i] = fabsf (mv[i] - slow[i]);
  average (lag, n, options->average_s * inputs->rate_hz);
  for (gsize i = 0; i < n; i++) {
    const float k = options->blend == DPL_BLEND_VARYING ? lag[i] / (lag[i] + fabsf (slow[i]) + G_MINFLOAT)
                                                        : (float) options->blend;

    mv[i] = k * mv[i] + (1 - k) * slow[i];
  }
}

void
dpl_gradient_rank (const DplBlock *inputs, guint a, guint r, const DplGradientOptions *options, const float *wired,
                   DplGradientRank ranks[DPL_N_GRADIENT_METHODS])
{
  g_autofree float *mv = g_new (float, inputs->length + 1);

  for (DplGradientMethod method = 0; method < DPL_N_GRADIENT_METHODS; method++) {
    guint place = method;

    dpl_gradient_estimate (inputs, a, r, method, options, mv);

    const DplGradientRank rank = { method, dpl_correlation (mv, wired, inputs->length) };
    for (; place > 0 && fabs (rank.r) > fmax (fabs (ranks[place - 1].r), 0); place--)
      ranks[place] = ranks[place - 1];
    ranks[place] = rank;
  }
}

typedef struct {
  void (*of_one) (const DplBlock *inputs, guint electrode, float *values); /* NULL for a lead */
  guint a, r;
  DplGradientMethod method;
} Output;

typedef struct {
  DplRecording *recording;
  DplPatches electrodes;
  DplGradientOptions options;
  GArray *outputs;
  guint channels[DPL_MAX_PATCH_CHANNELS];
} View;

static void
free_view (gpointer data)
{
  g_autofree View *view = data;

  dpl_recording_unref (view->recording);
  g_array_unref (view->outputs);
}

static gboolean
read_view (gpointer data, const guint *channels, guint n_channels, DplSpan span, float *const *rows, GError **error)
{
  const View *view = data;
  const gint64 margin =
      llround ((MEMORY_LEAKS * view->options.leak_s + view->options.average_s) * view->recording->rate_hz);
  g_autoptr (DplBlock) inputs =
      dpl_band_read (&DPL_PATCH_FILTER, view->recording, view->channels, 2 * view->electrodes.n,
                     (DplSpan){ span.start - margin, span.end + margin }, error);
  g_autofree float *values = inputs != NULL ? g_new (float, inputs->length) : NULL;

  for (guint i = 0; inputs != NULL && i < n_channels; i++) {
    const Output *output = &g_array_index (view->outputs, Output, channels[i]);

    if (output->of_one != NULL)
      output->of_one (inputs, output->a, values);
    else
      dpl_gradient_estimate (inputs, output->a, output->r, output->method, &view->options, values);
    memcpy (rows[i], values + margin, (gsize) dpl_span_length (span) * sizeof *values);
  }
  return inputs != NULL;
}

DplRecording *
dpl_gradients_new (DplRecording *recording, const DplPatches *electrodes, const DplGradientOptions *options,
                   GError **error)
{
  View *view = g_new (View, 1);
  g_autoptr (DplRecording) gradients = dpl_recording_new (recording->format, read_view, view, free_view);

  *view =
      (View){ dpl_recording_ref (recording), *electrodes, *options, g_array_new (FALSE, FALSE, sizeof (Output)) };
  dpl_recording_copy_description (gradients, recording);
  return dpl_patches_find_channels (electrodes, recording, view->channels, error) ? g_steal_pointer (&gradients)
                                                                                  : NULL;
}

static void
add_output (DplRecording *gradients, const char *name, const char *unit, Output output)
{
  const View *view = gradients->source;

  g_array_append_val (view->outputs, output);
  dpl_recording_add_channel (gradients, name, unit, view->recording->rate_hz, view->recording->length)->origin =
      output.of_one != NULL ? DPL_ORIGIN_COMPUTED : DPL_ORIGIN_ESTIMATED;
}

void
dpl_gradients_add_vector (DplRecording *gradients, guint electrode)
{
  const char *name = ((const View *) gradients->source)->electrodes.at[electrode].name;
  g_autofree char *size = g_strconcat (name, "_size", NULL), *direction = g_strconcat (name, "_direction", NULL);

  add_output (gradients, size, NULL, (Output){ dpl_gradient_get_size, electrode });
  add_output (gradients, direction, "deg", (Output){ dpl_gradient_get_direction, electrode });
}

void
dpl_gradients_add_lead (DplRecording *gradients, const char *name, guint a, guint r, DplGradientMethod method)
{
  add_output (gradients, name, NULL, (Output){ NULL, a, r, method });
}
