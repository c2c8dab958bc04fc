/* Whether a patch gives a signal worth having. */
#pragma once

#include "engine/patch/patches.h"

typedef enum {
  DPL_CONTACT_GOOD,
  DPL_CONTACT_NOISY,
  DPL_CONTACT_FLAT, /* or all gap */
  DPL_CONTACT_TWIN, /* the same signals as an earlier patch */
} DplContactKind;

typedef struct {
  DplContactKind kind;
  guint twin;
  double size_mv;  /* peak to peak, in the larger of x and y */
  double noise_mv; /* RMS */
} DplContact;

/* `inputs` holds x and y of each patch, band-passed, over some seconds. */
DplContact dpl_contact_judge (const DplBlock *inputs, guint patch);

gboolean dpl_contact_is_flat (const DplBlock *block, guint lead);

/* Adds a warning that says what to do, unless the contact is good. */
void dpl_contact_warn (const DplContact *contact, const DplPatches *patches, guint patch, GPtrArray *warnings);
