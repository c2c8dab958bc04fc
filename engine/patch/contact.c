#include "engine/patch/contact.h"

#include "engine/base/i18n.h"
#include "engine/base/stats.h"

/* Under the QRS of the weakest useful patch, and over an amplifier's own noise. */
#define FLAT_MV 0.015
/* Noise alone spans about six times its RMS. */
#define LEAST_SIZE_OVER_NOISE 12.0
/* Two patches side by side still differ by more than this share. */
#define TWIN_SHARE 0.02
#define NOISE_STEP_S 0.006
/* The median size of a second difference of white noise, over its RMS. */
#define NOISE_FACTOR 1.652

static double
measure_size_mv (const DplBlock *block, guint lead)
{
  g_autofree double *values = g_new (double, block->length + 1);
  double ends[2];

  for (guint end = 0; end < 2; end++) {
    for (gsize i = 0; i < block->length; i++)
      values[i] = dpl_block_lead (block, lead)[i];
    ends[end] = dpl_quantile (values, block->length, end == 0 ? 0.003 : 0.997);
  }
  return ends[1] - ends[0];
}

static double
measure_noise_mv (const DplBlock *block, guint lead)
{
  const gsize step = (gsize) fmax (round (NOISE_STEP_S * block->rate_hz), 1);
  const float *mv = dpl_block_lead (block, lead);
  g_autofree double *bends = g_new (double, block->length + 1);
  gsize n = 0;

  for (gsize i = 2 * step; i < block->length; i++)
    bends[n++] = fabsf (mv[i] - 2 * mv[i - step] + mv[i - 2 * step]);
  return dpl_median (bends, n) / NOISE_FACTOR;
}

gboolean
dpl_contact_is_flat (const DplBlock *block, guint lead)
{
  return !(measure_size_mv (block, lead) >= FLAT_MV);
}

static gboolean
are_twins (const DplBlock *inputs, guint one, guint other)
{
  const float *a = dpl_block_lead (inputs, 2 * one), *b = dpl_block_lead (inputs, 2 * other);
  double energy = 0, difference = 0;

  for (gsize i = 0; i < 2 * inputs->length; i++)
    if (!isnan (a[i] + b[i])) {
      energy += a[i] * a[i];
      difference += (a[i] - b[i]) * (a[i] - b[i]);
    }
  return difference < TWIN_SHARE * TWIN_SHARE * energy;
}

DplContact
dpl_contact_judge (const DplBlock *inputs, guint patch)
{
  const double x_mv = measure_size_mv (inputs, 2 * patch), y_mv = measure_size_mv (inputs, 2 * patch + 1);
  DplContact contact = { .size_mv = fmax (x_mv, y_mv),
                         .noise_mv = fmax (measure_noise_mv (inputs, 2 * patch),
                                           measure_noise_mv (inputs, 2 * patch + 1)) };

  if (!(contact.size_mv >= FLAT_MV) || isnan (x_mv + y_mv))
    contact.kind = DPL_CONTACT_FLAT;
  else if (contact.size_mv < LEAST_SIZE_OVER_NOISE * contact.noise_mv)
    contact.kind = DPL_CONTACT_NOISY;
  for (guint other = 0; other < patch && contact.kind < DPL_CONTACT_FLAT; other++)
    if (are_twins (inputs, other, patch)) {
      contact.kind = DPL_CONTACT_TWIN;
      contact.twin = other;
    }
  return contact;
}

void
dpl_contact_warn (const DplContact *contact, const DplPatches *patches, guint patch, GPtrArray *warnings)
{
  const char *name = patches->at[patch].name;

  if (contact->kind == DPL_CONTACT_FLAT)
    dpl_warn (warnings, "flat-patch", _ ("Patch %s is flat, and cannot be used. Press it on, or replace it."),
              name);
  else if (contact->kind == DPL_CONTACT_TWIN)
    dpl_warn (warnings, "patch-twice",
              _ ("Patch %s gives the same signals as patch %s, and adds nothing: one patch is connected twice."),
              name, patches->at[contact->twin].name);
  else if (contact->kind == DPL_CONTACT_NOISY)
    dpl_warn (warnings, "noisy-patch", _ ("Patch %s is noisy. Press it on, or move it nearer to the heart."), name);
}
