#include "engine/training/example.h"

#include "engine/base/error.h"
#include "engine/base/i18n.h"
#include "engine/signal/filter.h"
#include "engine/training/segments.h"

#include <gsl/gsl_blas.h>
#include <gsl/gsl_eigen.h>

#define MOST_STRETCHES 6
#define SHORTEST_S 0.3
#define FLAT_MV 0.002 /* RMS: under the noise of any connected electrode */

static gsize
get_offset (DplLeadSet leads, DplMomentKind kind, guint part)
{
  const gsize n = dpl_leads_count (leads);

  return (kind * DPL_N_CYCLE_PARTS + part) * n * n;
}

static double *
get_packed (DplExample *example, DplMomentKind kind, guint part)
{
  return example->packed + get_offset (example->leads, kind, part);
}

void
dpl_example_get_moments (const DplExample *example, DplMomentKind kind, guint part, DplLeadCovariance *moments)
{
  const double *packed = example->packed + get_offset (example->leads, kind, part);

  DPL_FOR_EACH_LEAD (a, example->leads)
    DPL_FOR_EACH_LEAD (b, example->leads)
      moments->of[a][b] = *packed++;
}

static double
get_variance (const DplExample *example, DplLead lead)
{
  const guint index = dpl_leads_count (example->leads & (DPL_LEAD_BIT (lead) - 1));

  return example->packed[get_offset (example->leads, DPL_MOMENTS_MEASURED, DPL_WHOLE_CYCLE) +
                         index * (dpl_leads_count (example->leads) + 1)];
}

double
dpl_example_get_scale (const DplExample *example, DplLeadSet inputs, DplLead output)
{
  double power = 0;

  DPL_FOR_EACH_LEAD (input, inputs)
    power += get_variance (example, input);
  return sqrt (power * get_variance (example, output));
}

/* Takes out each lead's mean over the samples that all leads have, and marks the others in the first lead. */
static void
centre (DplBlock *block)
{
  float *first = block->mv;

  for (guint lead = 1; lead < block->n_leads; lead++)
    for (gsize i = 0; i < block->length; i++)
      first[i] = isfinite (dpl_block_lead (block, lead)[i]) ? first[i] : NAN;
  for (guint lead = 0; lead < block->n_leads; lead++) {
    float *mv = dpl_block_lead (block, lead);
    double sum = 0, n = 0;

    for (gsize i = 0; i < block->length; i++)
      if (isfinite (first[i])) {
        sum += mv[i];
        n++;
      }
    for (gsize i = 0; n > 0 && i < block->length; i++)
      mv[i] -= (float) (sum / n);
  }
}

typedef struct {
  double samples, joins[DPL_N_SEGMENTS];
} Counts;

static void
add_products (double *restrict sums, const double *restrict values, guint n)
{
  for (guint a = 0; a < n; a++)
    for (guint b = 0; b < n; b++)
      sums[a * n + b] += values[a] * values[b];
}

static void
add_block (DplExample *example, const DplBlock *block, const GArray *joins, Counts *counts)
{
  DplSegment segment = DPL_SEGMENT_PR;
  guint next = 0;

  for (gsize i = 0; i < block->length; i++) {
    const double time_s = (double) (block->span.start + (gint64) i) / block->rate_hz;
    const DplSegment before = segment;
    double values[DPL_N_LEADS];
    guint n = 0;

    for (; joins != NULL && next < joins->len && g_array_index (joins, DplJoin, next).time_s <= time_s; next++)
      segment = g_array_index (joins, DplJoin, next).segment;
    if (!isfinite (block->mv[i]))
      continue;
    DPL_FOR_EACH_LEAD (lead, example->leads) {
      values[n] = dpl_block_lead (block, n)[i];
      example->means[segment][lead] += values[n++];
    }
    add_products (get_packed (example, DPL_MOMENTS_MEASURED, segment), values, n);
    counts->samples++;
    if (segment != before) {
      add_products (get_packed (example, DPL_MOMENTS_AT_JOIN, segment), values, n);
      counts->joins[segment]++;
    }
  }
}

static void
take_means (DplExample *example, const Counts *counts)
{
  const guint n = dpl_leads_count (example->leads);
  double *whole = get_packed (example, DPL_MOMENTS_MEASURED, DPL_WHOLE_CYCLE);

  for (DplSegment segment = 0; segment < DPL_N_SEGMENTS; segment++) {
    double *moments = get_packed (example, DPL_MOMENTS_MEASURED, segment);

    for (guint i = 0; i < n * n; i++) {
      moments[i] /= counts->samples;
      whole[i] += moments[i];
      get_packed (example, DPL_MOMENTS_AT_JOIN, segment)[i] /= MAX (counts->joins[segment], 1);
    }
    DPL_FOR_EACH_LEAD (lead, example->leads)
      example->means[segment][lead] /= counts->samples;
    example->has_segments &= counts->joins[segment] > 0;
  }
}

/* Abstract factor analysis: diagonalises V V', and rebuilds the signal from its leading eigenvectors. That projects
 * every sample, and so projects each moment matrix from both sides. */
static void
analyse_factors (DplExample *example, guint n_factors)
{
  const guint n = dpl_leads_count (example->leads), kept = MIN (n_factors, n);
  gsl_matrix *work = gsl_matrix_alloc (n, n), *factors = gsl_matrix_alloc (n, n),
             *projector = gsl_matrix_alloc (n, n);
  gsl_vector *sizes = gsl_vector_alloc (n);
  gsl_eigen_symmv_workspace *workspace = gsl_eigen_symmv_alloc (n);
  const gsl_matrix_view whole =
      gsl_matrix_view_array (get_packed (example, DPL_MOMENTS_MEASURED, DPL_WHOLE_CYCLE), n, n);
  const gsl_matrix_view leading = gsl_matrix_submatrix (factors, 0, 0, n, kept);

  gsl_matrix_memcpy (work, &whole.matrix);
  gsl_eigen_symmv (work, sizes, factors, workspace);
  gsl_eigen_symmv_sort (sizes, factors, GSL_EIGEN_SORT_VAL_DESC);
  example->factor_share = cblas_dasum ((int) kept, sizes->data, 1) / gsl_blas_dasum (sizes);
  gsl_blas_dgemm (CblasNoTrans, CblasTrans, 1, &leading.matrix, &leading.matrix, 0, projector);
  for (guint part = 0; part < DPL_N_CYCLE_PARTS; part++) {
    const gsl_matrix_view measured = gsl_matrix_view_array (get_packed (example, DPL_MOMENTS_MEASURED, part), n, n);
    gsl_matrix_view factored = gsl_matrix_view_array (get_packed (example, DPL_MOMENTS_FACTORED, part), n, n);

    gsl_blas_dgemm (CblasNoTrans, CblasNoTrans, 1, projector, &measured.matrix, 0, work);
    gsl_blas_dgemm (CblasNoTrans, CblasNoTrans, 1, work, projector, 0, &factored.matrix);
  }
  gsl_eigen_symmv_free (workspace);
  gsl_vector_free (sizes);
  gsl_matrix_free (projector);
  gsl_matrix_free (factors);
  gsl_matrix_free (work);
}

/* A montage of just the recorded leads that give `wanted`, none of which may be an estimate. */
static gboolean
plan_montage (DplMontage *montage, const DplRecording *recording, DplLeadSet wanted, GError **error)
{
  DplLeadSet usable = 0;

  if (!dpl_montage_find_usable (recording, wanted, &usable, error) ||
      !dpl_montage_init (montage, recording, usable, NULL, error))
    return FALSE;
  DPL_FOR_EACH_LEAD (lead, wanted)
    if (montage->traces[lead].origin == DPL_ORIGIN_ESTIMATED)
      return dpl_fail (error, DPL_ERROR_LEADS, _ ("Its lead %s is itself an estimate"), dpl_lead_get_name (lead));
  return TRUE;
}

static gboolean
check_signal (const DplExample *example, double duration_s, GError **error)
{
  if (duration_s < SHORTEST_S)
    return dpl_fail (error, DPL_ERROR_TOO_LITTLE,
                     _ ("It holds less than a beat in which all the leads were recorded"));
  DPL_FOR_EACH_LEAD (lead, example->leads)
    if (!(get_variance (example, lead) > FLAT_MV * FLAT_MV && isfinite (get_variance (example, lead))))
      return dpl_fail (error, DPL_ERROR_TOO_LITTLE, _ ("Its lead %s is flat"), dpl_lead_get_name (lead));
  return TRUE;
}

DplExample *
dpl_example_new (const DplRecording *recording, DplSpan span, const DplTrainingPlan *plan, const DplJob *job,
                 GError **error)
{
  const DplLeadSet leads = plan->inputs | plan->outputs;
  const DplFilter filter = DPL_TRAINING_FILTER;
  g_autofree DplExample *example =
      g_malloc0 (sizeof *example + get_offset (leads, DPL_N_MOMENT_KINDS, 0) * sizeof (double));
  DplSpan stretches[MOST_STRETCHES];
  const guint n_stretches = dpl_shape_plan_stretches (span, recording->rate_hz, MOST_STRETCHES, stretches);
  guint traces[DPL_N_LEADS], n_traces = 0;
  DplMontage all, inputs;
  Counts counts = { 0 };

  *example = (DplExample){ .weight = 1, .leads = leads, .has_segments = plan->segments };
  if (!plan_montage (&all, recording, leads, error) || !plan_montage (&inputs, recording, plan->inputs, error))
    return NULL;
  DPL_FOR_EACH_LEAD (lead, leads)
    traces[n_traces++] = lead;
  for (guint i = 0; i < n_stretches; i++) {
    const DplJob stage = dpl_job_stage (job, (double) i / n_stretches, (i + 1.0) / n_stretches);
    g_autoptr (DplBlock) read =
        dpl_filter_read (&filter, recording, all.channels, all.n_inputs, stretches[i], error);
    g_autoptr (GArray) joins =
        read != NULL && plan->segments ? dpl_segments_find (recording, &inputs, stretches[i], &stage, error) : NULL;

    if (read == NULL || (plan->segments && joins == NULL))
      return NULL;

    g_autoptr (DplBlock) block = dpl_montage_apply (&all, read, traces, n_traces);
    centre (block);
    add_block (example, block, joins, &counts);
  }
  take_means (example, &counts);
  if (!check_signal (example, counts.samples / recording->rate_hz, error))
    return NULL;
  analyse_factors (example, plan->n_factors);
  example->has_shape =
      plan->adaptive && dpl_montage_measure_shape (&inputs, recording, plan->inputs, span, example->shape);
  return g_steal_pointer (&example);
}
