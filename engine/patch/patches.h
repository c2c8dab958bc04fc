/* Wireless patches: where they sit, and which channels of a recording are theirs. Each gives two local differences,
 * x and y, and shares no reference with the others. */
#pragma once

#include "engine/leads/torso.h"
#include "engine/recording/recording.h"

#define DPL_MAX_PATCHES 6
#define DPL_MAX_PATCH_CHANNELS (2 * DPL_MAX_PATCHES)
#define DPL_PATCH_NAME_SIZE 64

#define DPL_PATCH_LEAST_SPACING_CM 1.0
#define DPL_PATCH_MOST_SPACING_CM 10.0

typedef struct {
  char name[DPL_PATCH_NAME_SIZE];
  char channels[2][DPL_PATCH_NAME_SIZE]; /* the names of x and y */
  gboolean placed;                       /* whether the rest is known */
  DplSite site;
  double turn_deg; /* anticlockwise as one faces it; at 0, y points to the head and x to the viewer's right */
  double spacing_cm;
  guint n_sensors; /* three in an L, or four in a cross */
} DplPatch;

/* A plain value; all zero is empty. */
typedef struct {
  guint n;
  DplPatch at[DPL_MAX_PATCHES];
} DplPatches;

/* Adds a patch whose channels are NAME_x and NAME_y. Returns NULL if there is no room. */
DplPatch *dpl_patches_add (DplPatches *patches, const char *name);
void dpl_patches_remove (DplPatches *patches, guint index);

/* The patch of that name, or -1. */
int dpl_patches_find (const DplPatches *patches, const char *name);

/* `n` patches, A, B and so on, at the suggested sites. */
void dpl_patches_init_suggested (DplPatches *patches, guint n);

/* Puts a patch at the suggested site of that number, from 0. */
void dpl_patch_suggest (DplPatch *patch, guint number);

/* The patches that a recording has as NAME_x and NAME_y, placed if its comments say where. */
void dpl_patches_init_from_recording (DplPatches *patches, const DplRecording *recording);

/* The patches of a comma-separated list of channels, a pair for each. */
gboolean dpl_patches_init_from_list (DplPatches *patches, const DplRecording *recording, const char *list,
                                     GError **error);

/* Finds x and y of each patch in turn. */
gboolean dpl_patches_find_channels (const DplPatches *patches, const DplRecording *recording,
                                    guint channels[DPL_MAX_PATCH_CHANNELS], GError **error);

/* Reads "NAME,ANGLE,HEIGHT[,TURN[,SPACING[,SENSORS]]]", and places the patch of that name, adding it if `add`. */
gboolean dpl_patches_place (DplPatches *patches, const char *text, gboolean add, GError **error);

/* Whether the placement is within the ranges that Dipole draws and simulates. */
gboolean dpl_patch_is_on_torso (const DplPatch *patch);

/* Adds a comment for each placed patch, which dpl_patches_init_from_recording() reads. */
void dpl_patches_add_comments (const DplPatches *patches, GPtrArray *comments);

/* Where its sensors are: the corner, x and y of an L; or -x, +x, -y and +y of a cross. */
void dpl_patch_get_sensors (const DplPatch *patch, DplSite sites[4]);

/* The first channel of that name in any case, or -1. */
int dpl_patch_find_channel (const DplRecording *recording, const char *name);
