#include "engine/base/error.h"
#include "engine/base/stats.h"
#include "engine/leads/mix.h"
#include "engine/leads/surface.h"
#include "engine/simulation/simulator.h"

#define BIT(name) DPL_LEAD_BIT (DPL_LEAD_##name)
#define THREE (BIT (I) | BIT (II) | BIT (V2))

static const DplSite sites[] = { { 13, 0 }, { 0, 8 }, { 60, -14 }, { 200, 0 } }; /* the first is V2's */

/* Channel N is lead N, and the sites follow. */
static DplRecording *
simulate (double rate_hz)
{
  DplSimulation simulation;

  dpl_simulation_init (&simulation);
  simulation.leads = DPL_LEADS_ALL;
  simulation.rate_hz = rate_hz;
  simulation.duration_s = 4;
  simulation.noise_mv = 0;
  simulation.sites = sites;
  simulation.n_sites = G_N_ELEMENTS (sites);
  return dpl_simulate (&simulation, NULL, NULL);
}

static DplBlock *
read_all (const DplRecording *recording, const guint *channels, guint n)
{
  return dpl_recording_read (recording, channels, n, (DplSpan){ 0, recording->length }, NULL);
}

/* How a weighted sum of the montage's inputs compares with a channel. */
static double
compare (const DplRecording *recording, const DplMontage *montage, const float *weights, guint channel,
         double (*measure) (const float *, const float *, gsize))
{
  g_autoptr (DplBlock) inputs = read_all (recording, montage->channels, montage->n_inputs);
  g_autoptr (DplBlock) truth = read_all (recording, &channel, 1);
  g_autofree float *sum = g_new (float, truth->length);

  dpl_mix (inputs, weights, montage->n_inputs, sum);
  return measure (sum, truth->mv, truth->length);
}

static void
test_identities (void)
{
  g_autoptr (DplRecording) recording = simulate (250);
  DplMontage montage;

  DPL_FOR_EACH_LEAD (a, DPL_LEADS_LIMB)
    DPL_FOR_EACH_LEAD (b, DPL_LEADS_LIMB & (DPL_LEAD_BIT (a) - 1)) {
      g_assert_true (dpl_montage_init (&montage, recording, DPL_LEAD_BIT (a) | DPL_LEAD_BIT (b), NULL, NULL));
      DPL_FOR_EACH_LEAD (lead, DPL_LEADS_LIMB) {
        g_assert_cmpint (montage.traces[lead].origin, ==,
                         lead == a || lead == b ? DPL_ORIGIN_MEASURED : DPL_ORIGIN_COMPUTED);
        g_assert_cmpfloat (compare (recording, &montage, montage.traces[lead].weights, lead, dpl_rms_difference), <,
                           1e-5);
      }
    }
}

static void
test_sufficient_sets (void)
{
  static const struct {
    DplLeadSet leads;
    const char *method;
  } cases[] = { { THREE, "adaptive" },
                { BIT (I) | BIT (AVF) | BIT (V2), "adaptive" },
                { BIT (I) | BIT (AVF) | BIT (V9), "population" },
                { BIT (II) | BIT (V1) | BIT (V5), "population" },
                { DPL_LEADS_XYZ, "frank" },
                { DPL_LEADS_TWELVE & ~BIT (V3), "population" },
                { DPL_LEADS_TWELVE, "kors" } };
  g_autoptr (DplRecording) recording = simulate (250);
  DplMontage montage;

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_assert_true (dpl_montage_init (&montage, recording, cases[i].leads, NULL, NULL));
    g_assert_true (dpl_montage_has (&montage, DPL_LEADS_ALL));
    g_assert_cmpstr (montage.xyz_method, ==, cases[i].method);
    g_assert_cmphex (montage.sources, ==, dpl_leads_get_independent (cases[i].leads));
    DPL_FOR_EACH_LEAD (lead, DPL_LEADS_ALL) {
      const gboolean estimated = !(dpl_leads_get_implied (cases[i].leads) & DPL_LEAD_BIT (lead));

      g_assert_cmpint (montage.traces[lead].origin == DPL_ORIGIN_ESTIMATED, ==, estimated);
      g_assert_cmpint (montage.traces[lead].uncertainty > 0 && montage.traces[lead].uncertainty < 1, ==, estimated);
    }
    DPL_FOR_EACH_LEAD (lead, BIT (V6) | BIT (V7) | BIT (V5R) | BIT (X) | BIT (Y))
      g_assert_cmpfloat (compare (recording, &montage, montage.traces[lead].weights, lead, dpl_correlation), >,
                         0.8);
  }
}

static void
test_nothing_is_guessed (void)
{
  static const DplLeadSet sets[] = { BIT (II) | BIT (V1),
                                     DPL_LEADS_LIMB,
                                     BIT (V4) | BIT (V5) | BIT (V6),
                                     BIT (V1) | BIT (V2) | BIT (V3),
                                     DPL_LEADS_LIMB | BIT (V5),
                                     0 };
  g_autoptr (DplRecording) recording = simulate (250);
  DplMontage montage;

  for (guint i = 0; i < G_N_ELEMENTS (sets); i++) {
    g_autoptr (GError) error = NULL;

    g_assert_true (dpl_montage_init (&montage, recording, sets[i], NULL, NULL));
    DPL_FOR_EACH_LEAD (lead, DPL_LEADS_ALL)
      g_assert_cmpint (montage.traces[lead].present, ==,
                       (dpl_leads_get_implied (sets[i]) & DPL_LEAD_BIT (lead)) != 0);
    g_assert_cmpstr (montage.xyz_method, ==, "");
    g_assert_null (dpl_surface_new (&montage, DPL_LEADS_ALL, &error));
    g_assert_error (error, DPL_ERROR, DPL_ERROR_LEADS);
  }
}

static void
test_unnamed_channels (void)
{
  g_autoptr (DplRecording) source = simulate (250);
  g_autoptr (DplRecording) recording = dpl_recording_new_from_block (
      "test", read_all (source, (guint[]){ 0, 1, 7 }, 3), (const char *[]){ "ECG1", "ECG2", "ECG3" }, NULL);
  DplMontage montage;

  g_assert_true (dpl_montage_init (&montage, recording, DPL_LEADS_ALL, NULL, NULL));
  g_assert_cmpuint (montage.n_traces, ==, DPL_N_LEADS + 3);
  g_assert_cmpstr (montage.traces[DPL_N_LEADS + 1].name, ==, "ECG2");
  g_assert_false (montage.traces[DPL_LEAD_X].present);
}

static void
test_listed_transforms (void)
{
  g_autoptr (DplRecording) recording = simulate (250);
  g_autoptr (GArray) list = dpl_transforms_list (DPL_LEADS_ALL), none = dpl_transforms_list (DPL_LEADS_LIMB);
  DplMontage montage;

  g_assert_cmpuint (none->len, ==, 0);
  g_assert_cmpuint (list->len, ==, 6);
  for (guint i = 0; i < list->len; i++) {
    const char *name = g_array_index (list, DplTransformInfo, i).name;

    g_assert_true (dpl_montage_init (&montage, recording, DPL_LEADS_ALL, name, NULL));
    g_assert_cmpstr (montage.xyz_method, ==, name);
    g_assert_cmpint (montage.traces[DPL_LEAD_V4].origin, ==, DPL_ORIGIN_MEASURED);
    g_assert_cmpint (montage.traces[DPL_LEAD_X].origin, ==, i == 0 ? DPL_ORIGIN_MEASURED : DPL_ORIGIN_ESTIMATED);
    g_assert_cmpfloat (
        compare (recording, &montage, montage.traces[DPL_LEAD_X].weights, DPL_LEAD_X, dpl_correlation), >, 0.9);
  }
  g_assert_false (dpl_montage_init (&montage, recording, THREE, "kors", NULL));
}

static void
test_adaptation (void)
{
  g_autoptr (DplRecording) slow = simulate (250), fast = simulate (1000);
  g_autofree DplTransform *average = dpl_transform_load_built_in ("adaptive");
  DplMontage a, b;
  double moved = 0;

  g_assert_true (dpl_montage_init (&a, slow, THREE, NULL, NULL) && dpl_montage_init (&b, fast, THREE, NULL, NULL));
  DPL_FOR_EACH_LEAD (lead, average->matrix.outputs)
    for (guint i = 0; i < a.n_inputs; i++) {
      g_assert_cmpfloat_with_epsilon (a.traces[lead].weights[i], b.traces[lead].weights[i], 0.03);
      moved = MAX (moved, fabs (a.traces[lead].weights[i] - average->matrix.weights[lead][a.leads[i]]));
    }
  g_assert_cmpfloat (moved, >, 0.05);
}

static void
test_surface (void)
{
  g_autoptr (DplRecording) recording = simulate (250);
  float weights[G_N_ELEMENTS (sites)][8], from_eight[G_N_ELEMENTS (sites)], from_three[G_N_ELEMENTS (sites)];
  DplMontage montage;

  g_assert_true (dpl_montage_init (&montage, recording, DPL_LEADS_TWELVE, NULL, NULL));

  g_autoptr (DplSurface) eight = dpl_surface_new (&montage, DPL_LEADS_ALL, NULL);
  g_autoptr (DplSurface) three = dpl_surface_new (&montage, BIT (I) | BIT (AVF) | BIT (V2), NULL);
  g_assert_cmphex (dpl_surface_get_sources (three), ==, BIT (I) | BIT (AVF) | BIT (V2));
  dpl_surface_get_weights (three, sites, G_N_ELEMENTS (sites), weights[0], from_three);
  g_assert_cmpfloat (weights[1][7], ==, 0);
  dpl_surface_get_weights (eight, sites, G_N_ELEMENTS (sites), weights[0], from_eight);
  g_assert_cmpfloat (compare (recording, &montage, weights[0], DPL_LEAD_V2, dpl_rms_difference), <, 1e-4);
  g_assert_cmpfloat (from_eight[0], <, 0.01);
  for (guint i = 1; i < G_N_ELEMENTS (sites); i++) {
    g_assert_cmpfloat (compare (recording, &montage, weights[i], DPL_N_LEADS + i, dpl_correlation), >, 0.9);
    g_assert_cmpfloat (from_eight[i], >, 0.1);
    g_assert_cmpfloat (from_eight[i], <, from_three[i]);
  }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/montage/identities", test_identities);
  g_test_add_func ("/montage/sufficient-sets", test_sufficient_sets);
  g_test_add_func ("/montage/nothing-is-guessed", test_nothing_is_guessed);
  g_test_add_func ("/montage/unnamed-channels", test_unnamed_channels);
  g_test_add_func ("/montage/listed-transforms", test_listed_transforms);
  g_test_add_func ("/montage/adaptation", test_adaptation);
  g_test_add_func ("/montage/surface", test_surface);
  return g_test_run ();
}
