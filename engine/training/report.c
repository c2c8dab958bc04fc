/* What a trained transform says of itself: how it was made, and how well it does. */
#include "config.h"

#include "engine/base/number.h"
#include "engine/leads/population.h"
#include "engine/signal/filter.h"
#include "engine/training/training.h"

#define DECIMALS 4

static const char *const model_keys[DPL_N_MODELS] = { "least_squares", "simplex", "segments", "adaptive" };
static const char *const grouping_keys[] = { "patient", "recording", "half" };

static GString *
start_record (const char *method, const char *source)
{
  GString *json = g_string_new (NULL);

  g_string_printf (
      json,
      "  \"made\": {\n    \"by\": \"Dipole " DPL_VERSION "\",\n    \"method\": \"%s\",\n    \"source\": ", method);
  dpl_append_json_text (json, source);
  return json;
}

static void
append_number (GString *json, const char *before, double value)
{
  dpl_append_json_number (g_string_append (json, before), value, DECIMALS);
}

static void
append_accuracy (GString *json, const DplTraining *training, DplModel model)
{
  const DplAccuracy *accuracy = &training->accuracy[model];
  const char *before = ", \"by_output\": [";

  g_string_append_printf (json, ",\n    \"%s\": ", model_keys[model]);
  append_number (json, "{\"median_r\": ", accuracy->mean_r);
  append_number (json, ", \"median_relative_error\": ", accuracy->mean_error);
  if (model == DPL_MODEL_SEGMENTS)
    append_number (json, ", \"median_step_mv\": ", training->step_mv);
  DPL_FOR_EACH_LEAD (lead, training->plan.outputs) {
    append_number (json, before, accuracy->r[lead]);
    before = ", ";
  }
  g_string_append (json, "]}");
}

GString *
dpl_training_to_json (const DplTraining *training, const DplTrainingSet *set, const char *source)
{
  const DplTrainingPlan *plan = &training->plan;
  g_autoptr (GString) record =
      start_record (plan->adaptive ? "factor analysis, then ridge regression on the inputs' shape"
                                   : "factor analysis, then the Nelder-Mead simplex",
                    source);

  g_string_append_printf (record,
                          ",\n    \"recordings\": %u,\n    \"patients\": %u,\n    \"simulated_recordings\": %u,\n"
                          "    \"objective\": \"%s\",\n    \"factors\": %u",
                          set->n_recordings, set->n_patients, set->n_simulated,
                          plan->objective == DPL_OBJECTIVE_ROBUST ? "robust" : "squared", plan->n_factors);
  append_number (record, ",\n    \"median_factor_share\": ", training->factor_share);
  dpl_append_number (g_string_append (record, ",\n    \"band_hz\": ["), DPL_TRAINING_FILTER.highpass_hz, 1);
  dpl_append_number (g_string_append (record, ", "), DPL_TRAINING_FILTER.lowpass_hz, 1);
  g_string_append_printf (record,
                          "]\n  },\n  \"accuracy\": {\n    \"cross_validated_by\": \"%s\",\n    \"folds\": %u",
                          grouping_keys[set->grouping], training->n_folds);
  for (DplModel model = 0; model < DPL_N_MODELS; model++)
    if (!isnan (training->accuracy[model].mean_r))
      append_accuracy (record, training, model);
  return dpl_transform_to_json (&training->transform, g_string_append (record, "\n  }")->str);
}

static void
append_line (GString *text, DplModel model, const char *lead, double r, double error, double rms_mv)
{
  const double values[] = { r, error, rms_mv };

  g_string_append_printf (text, "%s,%s", model_keys[model], lead);
  for (guint i = 0; i < G_N_ELEMENTS (values); i++)
    dpl_append_number (g_string_append_c (text, ','), values[i], DECIMALS);
  g_string_append_c (text, '\n');
}

GString *
dpl_training_to_csv (const DplTraining *training)
{
  GString *text = g_string_new ("model,lead,median_r,median_relative_error,median_rms_error_mv\n");

  for (DplModel model = 0; model < DPL_N_MODELS; model++) {
    const DplAccuracy *accuracy = &training->accuracy[model];

    if (isnan (accuracy->mean_r))
      continue;
    DPL_FOR_EACH_LEAD (lead, training->plan.outputs)
      append_line (text, model, dpl_lead_get_name (lead), accuracy->r[lead], accuracy->error[lead],
                   accuracy->rms_mv[lead]);
    append_line (text, model, "mean", accuracy->mean_r, accuracy->mean_error, accuracy->mean_rms_mv);
  }
  return text;
}

GString *
dpl_training_ask_torso (const DplTrainingPlan *plan, GError **error)
{
  g_autofree DplTransform *transform = g_new0 (DplTransform, 1);
  g_autoptr (GString) record =
      start_record ("the torso model, joined to the eight leads' covariance in the transform universal",
                    "A model: no recording of posterior or right-sided leads went into it");
  DplLeadCovariance population;

  dpl_population_init (&population);
  if (!dpl_population_estimate (&population, plan->inputs, &transform->matrix)) {
    dpl_population_fail (plan->inputs, error);
    return NULL;
  }
  transform->matrix.outputs = plan->outputs;
  return dpl_transform_to_json (transform, g_string_append (record, "\n  },\n  \"accuracy\": null")->str);
}
