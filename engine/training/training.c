#include "engine/training/training.h"

#include "engine/base/error.h"
#include "engine/base/i18n.h"
#include "engine/base/stats.h"
#include "engine/training/fit.h"

#include <string.h>

#define MOST_FOLDS 10
#define FEWEST_FACTORS 3 /* a dipole's */
#define FEWEST_TO_ADAPT 20

gboolean
dpl_training_plan_init (DplTrainingPlan *plan, DplLeadSet from, DplLeadSet to, GError **error)
{
  *plan = (DplTrainingPlan){ .inputs = dpl_leads_get_independent (from),
                             .outputs = to & ~dpl_leads_get_implied (from),
                             .segments = TRUE };
  plan->n_factors = MAX (dpl_leads_count (plan->inputs), FEWEST_FACTORS);
  return (plan->inputs != 0 && plan->outputs != 0) ||
         dpl_fail (
             error, DPL_ERROR_INVALID,
             _ ("There is nothing to fit: every lead asked for is an input, or follows from the inputs exactly"));
}

typedef struct {
  DplLeadMatrix matrices[DPL_N_MODELS]; /* that of the segments is the whole cycle's */
  DplLeadMatrix segments[DPL_N_SEGMENTS];
  DplAdaptation adaptation;
} Fit;

enum { R, ERROR, RMS, N_MEASURES };

/* A group's scores by output, with their mean after the last lead. */
typedef struct {
  double of[DPL_N_MODELS][N_MEASURES][DPL_N_LEADS + 1];
} Scores;

typedef struct {
  const DplTrainingSet *set;
  const DplTrainingPlan *plan;
  GCancellable *cancellable;
  guint n_folds;
  Fit *fits; /* by fold, and then the one to all the examples */
} Work;

static gboolean
fit_part (gsize item, gpointer data, GError **error)
{
  const Work *work = data;
  const guint fold = (guint) (item / DPL_N_CYCLE_PARTS), part = item % DPL_N_CYCLE_PARTS;
  g_autoptr (GPtrArray) kept = g_ptr_array_new ();
  Fit *fit = &work->fits[fold];

  for (guint i = 0; i < work->set->examples->len; i++) {
    DplExample *example = work->set->examples->pdata[i];

    if (example->group % work->n_folds != fold && (part == DPL_WHOLE_CYCLE || example->has_segments))
      g_ptr_array_add (kept, example);
  }
  if (kept->len > 0 && part != DPL_WHOLE_CYCLE) {
    dpl_fit_simplex (kept, work->plan, part, work->cancellable, &fit->segments[part]);
  } else if (kept->len > 0) {
    dpl_fit_least_squares (kept, work->plan, &fit->matrices[DPL_MODEL_LEAST_SQUARES]);
    dpl_fit_simplex (kept, work->plan, part, work->cancellable, &fit->matrices[DPL_MODEL_SIMPLEX]);
    fit->matrices[DPL_MODEL_SEGMENTS] = fit->matrices[DPL_MODEL_SIMPLEX];
    if (work->plan->adaptive)
      dpl_fit_adaptive (kept, work->plan, &fit->matrices[DPL_MODEL_ADAPTIVE], &fit->adaptation);
  }
  return !g_cancellable_set_error_if_cancelled (work->cancellable, error);
}

/* Scores one output against the signal as measured. `parts` has the matrix in force in each segment. */
static void
score_output (const DplExample *example, const DplLeadMatrix *const parts[DPL_N_SEGMENTS], DplLead output,
              double scores[N_MEASURES])
{
  double error = 0, along = 0, mean = 0, variance = 0;
  DplLeadCovariance moments;

  for (DplSegment segment = 0; segment < DPL_N_SEGMENTS; segment++) {
    const double *weights = parts[segment]->weights[output];

    dpl_example_get_moments (example, DPL_MOMENTS_MEASURED, segment, &moments);
    error += dpl_lead_covariance_get_error (&moments, parts[segment]->inputs, weights, output);
    variance += moments.of[output][output];
    DPL_FOR_EACH_LEAD (input, parts[segment]->inputs) {
      along += weights[input] * moments.of[input][output];
      mean += weights[input] * example->means[segment][input];
    }
  }

  const double estimate_variance = error - variance + 2 * along - mean * mean;
  scores[R] = estimate_variance > 0 ? along / sqrt (estimate_variance * variance) : 0;
  scores[ERROR] = sqrt (error / variance);
  scores[RMS] = sqrt (error);
}

static void
score_example (const DplExample *example, const Fit *fit, DplModel model, Scores *scores)
{
  DplLeadMatrix matrix = fit->matrices[model];
  const DplLeadMatrix *parts[DPL_N_SEGMENTS];

  if (model == DPL_MODEL_ADAPTIVE && example->has_shape)
    dpl_adaptation_apply (&fit->adaptation, example->shape, &matrix);
  for (DplSegment segment = 0; segment < DPL_N_SEGMENTS; segment++)
    parts[segment] = model == DPL_MODEL_SEGMENTS && example->has_segments ? &fit->segments[segment] : &matrix;
  DPL_FOR_EACH_LEAD (output, matrix.outputs) {
    double own[N_MEASURES];

    score_output (example, parts, output, own);
    for (guint measure = 0; measure < N_MEASURES; measure++) {
      scores->of[model][measure][output] += example->weight * own[measure];
      scores->of[model][measure][DPL_N_LEADS] += example->weight * own[measure] / dpl_leads_count (matrix.outputs);
    }
  }
}

static double
get_step_mv (const DplExample *example, const Fit *fit)
{
  const DplLeadMatrix *segments = fit->segments;
  DplLeadCovariance moments;
  double sum = 0;

  for (DplSegment segment = 0; segment < DPL_N_SEGMENTS; segment++) {
    const DplLeadMatrix *now = &segments[segment],
                        *before = &segments[(segment + DPL_N_SEGMENTS - 1) % DPL_N_SEGMENTS];

    dpl_example_get_moments (example, DPL_MOMENTS_AT_JOIN, segment, &moments);
    DPL_FOR_EACH_LEAD (output, now->outputs)
      DPL_FOR_EACH_LEAD (a, now->inputs)
        DPL_FOR_EACH_LEAD (b, now->inputs)
          sum += (now->weights[output][a] - before->weights[output][a]) * moments.of[a][b] *
                 (now->weights[output][b] - before->weights[output][b]);
  }
  return sqrt (sum / (DPL_N_SEGMENTS * dpl_leads_count (segments->outputs)));
}

static gboolean
has_model (const DplTraining *training, DplModel model)
{
  return model == DPL_MODEL_SEGMENTS ? training->transform.has_segments
                                     : model != DPL_MODEL_ADAPTIVE || training->plan.adaptive;
}

static void
validate (const Work *work, DplTraining *training)
{
  const GPtrArray *examples = work->set->examples;
  g_autofree Scores *scores = g_new0 (Scores, work->set->n_groups);
  g_autofree double *values = g_new (double, examples->len), *shares = g_new (double, examples->len);

  for (guint i = 0; i < examples->len; i++) {
    const DplExample *example = examples->pdata[i];
    const Fit *fit = &work->fits[example->group % work->n_folds];

    for (DplModel model = 0; model < DPL_N_MODELS; model++)
      if (has_model (training, model))
        score_example (example, fit, model, &scores[example->group]);
    values[i] =
        has_model (training, DPL_MODEL_SEGMENTS) && example->has_segments ? get_step_mv (example, fit) : NAN;
    shares[i] = example->factor_share;
  }
  training->step_mv = dpl_median (values, examples->len);
  training->factor_share = dpl_median (shares, examples->len);
  for (DplModel model = 0; model < DPL_N_MODELS; model++) {
    DplAccuracy *accuracy = &training->accuracy[model];
    double *const by_lead[N_MEASURES] = { accuracy->r, accuracy->error, accuracy->rms_mv };
    double *const overall[N_MEASURES] = { &accuracy->mean_r, &accuracy->mean_error, &accuracy->mean_rms_mv };

    for (guint measure = 0; measure < N_MEASURES; measure++)
      for (guint lead = 0; lead <= DPL_N_LEADS; lead++) {
        for (guint group = 0; group < work->set->n_groups; group++)
          values[group] = has_model (training, model) ? scores[group].of[model][measure][lead] : NAN;
        *(lead < DPL_N_LEADS ? &by_lead[measure][lead] : overall[measure]) =
            dpl_median (values, work->set->n_groups);
      }
  }
}

/* The mean over the groups of their covariances, each scaled to a trace of 1. */
static void
pool_covariance (const DplTrainingSet *set, DplLeadCovariance *pooled)
{
  DplLeadCovariance moments;

  for (guint i = 0; i < set->examples->len; i++) {
    const DplExample *example = set->examples->pdata[i];
    double trace = 0;

    dpl_example_get_moments (example, DPL_MOMENTS_MEASURED, DPL_WHOLE_CYCLE, &moments);
    DPL_FOR_EACH_LEAD (lead, example->leads)
      trace += moments.of[lead][lead];
    DPL_FOR_EACH_LEAD (a, example->leads)
      DPL_FOR_EACH_LEAD (b, example->leads)
        pooled->of[a][b] += example->weight * moments.of[a][b] / (trace * set->n_groups);
  }
}

DplTraining *
dpl_train (const DplTrainingSet *set, const DplTrainingPlan *plan, const DplJob *job, GError **error)
{
  g_return_val_if_fail (set->n_groups >= 2, NULL);

  const guint n_folds = MIN (set->n_groups, MOST_FOLDS);
  const DplModel model = plan->adaptive ? DPL_MODEL_ADAPTIVE : DPL_MODEL_SIMPLEX;
  g_autofree Fit *fits = g_new0 (Fit, n_folds + 1);
  Work work = { set, plan, job != NULL ? job->cancellable : NULL, n_folds, fits };

  if (plan->adaptive && set->n_patients < FEWEST_TO_ADAPT) {
    dpl_fail (error, DPL_ERROR_TOO_LITTLE, _ ("A matrix that adapts needs at least %d patients"), FEWEST_TO_ADAPT);
    return NULL;
  }
  if (!dpl_job_for_each (job, (n_folds + 1) * DPL_N_CYCLE_PARTS, fit_part, &work, error))
    return NULL;

  DplTraining *training = g_new0 (DplTraining, 1);
  DplTransform *transform = &training->transform;

  training->plan = *plan;
  training->n_folds = n_folds;
  transform->has_segments = TRUE;
  for (guint fold = 0; fold <= n_folds; fold++)
    transform->has_segments &= fits[fold].segments[0].outputs != 0;
  validate (&work, training);
  transform->matrix = fits[n_folds].matrices[model];
  memcpy (transform->matrix.uncertainty, training->accuracy[model].error, sizeof transform->matrix.uncertainty);
  memcpy (transform->segments, fits[n_folds].segments, sizeof transform->segments);
  transform->adapts = plan->adaptive;
  transform->adaptation = fits[n_folds].adaptation;
  transform->has_covariance = TRUE;
  pool_covariance (set, &transform->covariance);
  return training;
}

DplTransform *
dpl_train_own (const DplRecording *earlier, DplLeadSet from, DplLeadSet to, GError **error)
{
  DplTrainingPlan plan;

  if (!dpl_training_plan_init (&plan, from, to, error))
    return NULL;
  plan.segments = FALSE;

  g_autofree DplExample *example = dpl_example_new (earlier, (DplSpan){ 0, earlier->length }, &plan, NULL, error);
  if (example == NULL)
    return NULL;

  DplTransform *transform = g_new0 (DplTransform, 1);
  g_strlcpy (transform->name, "own", sizeof transform->name);
  transform->has_covariance = TRUE;
  dpl_example_get_moments (example, DPL_MOMENTS_MEASURED, DPL_WHOLE_CYCLE, &transform->covariance);
  dpl_lead_matrix_init (&transform->matrix, plan.inputs);
  dpl_lead_matrix_regress (&transform->matrix, &transform->covariance, plan.outputs);
  return transform;
}
