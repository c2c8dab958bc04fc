#include "engine/patch/patches.h"

#include "engine/base/error.h"
#include "engine/base/i18n.h"
#include "engine/base/number.h"

#include <string.h>

#define COMMENT_KEY "Patch: "
#define USUAL_SPACING_CM 5.0

/* Around the heart, and clear of the chest electrodes. */
static const DplSite suggested[DPL_MAX_PATCHES] = { { 8, 8 },    { 18, -11 }, { 76, 3 },
                                                    { 325, -8 }, { 70, -13 }, { 160, -2 } };

static void
copy_name (char name[DPL_PATCH_NAME_SIZE], const char *text)
{
  const char *end = NULL;

  g_strlcpy (name, text, DPL_PATCH_NAME_SIZE);
  g_utf8_validate (name, -1, &end);
  name[end - name] = '\0';
}

DplPatch *
dpl_patches_add (DplPatches *patches, const char *name)
{
  if (patches->n == DPL_MAX_PATCHES)
    return NULL;

  DplPatch *patch = &patches->at[patches->n++];
  *patch = (DplPatch){ 0 };
  copy_name (patch->name, name);
  for (guint axis = 0; axis < 2; axis++) {
    g_autofree char *channel = g_strdup_printf ("%s_%c", name, "xy"[axis]);

    copy_name (patch->channels[axis], channel);
  }
  return patch;
}

void
dpl_patches_remove (DplPatches *patches, guint index)
{
  memmove (patches->at + index, patches->at + index + 1, (--patches->n - index) * sizeof *patches->at);
}

int
dpl_patches_find (const DplPatches *patches, const char *name)
{
  for (guint i = 0; i < patches->n; i++)
    if (g_ascii_strcasecmp (patches->at[i].name, name) == 0)
      return (int) i;
  return -1;
}

void
dpl_patch_suggest (DplPatch *patch, guint number)
{
  patch->placed = TRUE;
  patch->site = suggested[number % DPL_MAX_PATCHES];
  patch->turn_deg = 0;
  patch->spacing_cm = USUAL_SPACING_CM;
  patch->n_sensors = 3;
}

void
dpl_patches_init_suggested (DplPatches *patches, guint n)
{
  *patches = (DplPatches){ 0 };
  for (guint i = 0; i < MIN (n, DPL_MAX_PATCHES); i++)
    dpl_patch_suggest (dpl_patches_add (patches, (const char[]){ (char) ('A' + i), '\0' }), i);
}

int
dpl_patch_find_channel (const DplRecording *recording, const char *name)
{
  for (guint i = 0; i < recording->n_channels; i++)
    if (g_ascii_strcasecmp (recording->channels[i].name, name) == 0)
      return (int) i;
  return -1;
}

/* "A" of "A_x"; NULL for any other kind of name. */
static char *
dup_stem (const char *channel)
{
  const gsize length = strlen (channel);

  return length > 2 && g_ascii_strcasecmp (channel + length - 2, "_x") == 0 ? g_strndup (channel, length - 2)
                                                                            : NULL;
}

static void
read_comments (DplPatches *patches, const DplRecording *recording)
{
  for (guint i = 0; i < recording->comments->len; i++)
    if (g_str_has_prefix (recording->comments->pdata[i], COMMENT_KEY))
      dpl_patches_place (patches, (const char *) recording->comments->pdata[i] + strlen (COMMENT_KEY), FALSE, NULL);
}

void
dpl_patches_init_from_recording (DplPatches *patches, const DplRecording *recording)
{
  *patches = (DplPatches){ 0 };
  for (guint i = 0; i < recording->n_channels; i++) {
    g_autofree char *stem = dup_stem (recording->channels[i].name);
    const DplPatch *patch =
        stem != NULL && dpl_patches_find (patches, stem) < 0 ? dpl_patches_add (patches, stem) : NULL;

    if (patch != NULL && dpl_patch_find_channel (recording, patch->channels[1]) < 0)
      patches->n--;
  }
  read_comments (patches, recording);
}

gboolean
dpl_patches_init_from_list (DplPatches *patches, const DplRecording *recording, const char *list, GError **error)
{
  g_auto (GStrv) words = g_strsplit (list, ",", -1);
  const guint n = g_strv_length (words);

  *patches = (DplPatches){ 0 };
  if (n == 0 || n % 2 != 0 || n > DPL_MAX_PATCH_CHANNELS)
    return dpl_fail (error, DPL_ERROR_INVALID,
                     _ ("Inputs come in pairs, x and y, for one to six patches; the list has %u"), n);
  for (guint i = 0; i < n; i++) {
    g_autoptr (GArray) found = dpl_recording_parse_channels (recording, words[i], error);

    if (found == NULL)
      return FALSE;

    const char *name = recording->channels[g_array_index (found, guint, 0)].name;
    g_autofree char *stem = dup_stem (name);
    if (i % 2 == 0)
      dpl_patches_add (patches, stem != NULL ? stem : name);
    copy_name (patches->at[i / 2].channels[i % 2], name);
  }
  read_comments (patches, recording);
  return TRUE;
}

gboolean
dpl_patches_find_channels (const DplPatches *patches, const DplRecording *recording,
                           guint channels[DPL_MAX_PATCH_CHANNELS], GError **error)
{
  for (guint i = 0; i < 2 * patches->n; i++) {
    const DplPatch *patch = &patches->at[i / 2];
    const int found = dpl_patch_find_channel (recording, patch->channels[i % 2]);

    if (found < 0)
      return dpl_fail (error, DPL_ERROR_LEADS, _ ("Patch %s is needed, and there is no channel “%s”"), patch->name,
                       patch->channels[i % 2]);
    channels[i] = (guint) found;
  }
  return TRUE;
}

gboolean
dpl_patch_is_on_torso (const DplPatch *patch)
{
  return fabs (patch->site.angle_deg) <= 360 && patch->site.height_cm >= DPL_MAP_BOTTOM_CM &&
         patch->site.height_cm <= DPL_MAP_TOP_CM && fabs (patch->turn_deg) <= 360 &&
         patch->spacing_cm >= DPL_PATCH_LEAST_SPACING_CM && patch->spacing_cm <= DPL_PATCH_MOST_SPACING_CM &&
         (patch->n_sensors == 3 || patch->n_sensors == 4);
}

gboolean
dpl_patches_place (DplPatches *patches, const char *text, gboolean add, GError **error)
{
  g_auto (GStrv) words = g_strsplit (text, ",", -1);
  const guint n = g_strv_length (words);
  double values[] = { 0, 0, 0, USUAL_SPACING_CM, 3 };
  gboolean valid = n >= 3 && n <= 1 + G_N_ELEMENTS (values) && *g_strstrip (words[0]) != '\0';

  for (guint i = 1; valid && i < n; i++)
    valid = dpl_parse_number (g_strstrip (words[i]), &values[i - 1]);

  DplPatch placed = { .placed = TRUE,
                      .site = { values[0], values[1] },
                      .turn_deg = values[2],
                      .spacing_cm = values[3],
                      .n_sensors = values[4] == 3   ? 3
                                   : values[4] == 4 ? 4
                                                    : 0 };
  if (!valid || !dpl_patch_is_on_torso (&placed))
    return dpl_fail (error, DPL_ERROR_INVALID,
                     _ ("“%s” is no placement. Write NAME,ANGLE,HEIGHT[,TURN[,SPACING[,SENSORS]]], with angles up "
                        "to 360 degrees, "
                        "a height from -24 to 16 cm, a spacing from 1 to 10 cm, and 3 or 4 sensors"),
                     text);

  const int found = dpl_patches_find (patches, words[0]);
  if (found < 0 && !add)
    return dpl_fail (error, DPL_ERROR_LEADS, _ ("There is no patch %s"), words[0]);

  DplPatch *patch = found >= 0 ? &patches->at[found] : dpl_patches_add (patches, words[0]);
  if (patch == NULL)
    return dpl_fail (error, DPL_ERROR_LIMIT, _ ("There can be at most six patches"));
  memcpy (placed.name, patch->name, sizeof placed.name);
  memcpy (placed.channels, patch->channels, sizeof placed.channels);
  *patch = placed;
  return TRUE;
}

void
dpl_patches_add_comments (const DplPatches *patches, GPtrArray *comments)
{
  for (const DplPatch *patch = patches->at; patch < patches->at + patches->n; patch++) {
    const double values[] = { patch->site.angle_deg, patch->site.height_cm, patch->turn_deg, patch->spacing_cm };

    if (!patch->placed)
      continue;

    GString *line = g_string_append (g_string_new (COMMENT_KEY), patch->name);
    for (guint i = 0; i < G_N_ELEMENTS (values); i++)
      dpl_append_number (g_string_append_c (line, ','), values[i], 1);
    g_string_append_printf (line, ",%u", patch->n_sensors);
    g_ptr_array_add (comments, g_string_free (line, FALSE));
  }
}

/* How far one degree of the angle goes along the skin. */
static double
get_cm_per_degree (DplSite site)
{
  double left[3], right[3];

  dpl_torso_get_point ((DplSite){ site.angle_deg - 5, site.height_cm }, left, NULL);
  dpl_torso_get_point ((DplSite){ site.angle_deg + 5, site.height_cm }, right, NULL);
  return hypot (right[0] - left[0], right[2] - left[2]) / 10;
}

void
dpl_patch_get_sensors (const DplPatch *patch, DplSite sites[4])
{
  /* In spacings from the middle. The L's fourth corner has no sensor. */
  static const double corner[4][2] = { { -0.5, -0.5 }, { 0.5, -0.5 }, { -0.5, 0.5 }, { 0.5, 0.5 } };
  static const double cross[4][2] = { { -0.5, 0 }, { 0.5, 0 }, { 0, -0.5 }, { 0, 0.5 } };
  const double along = patch->spacing_cm * cos (patch->turn_deg * G_PI / 180),
               up = patch->spacing_cm * sin (patch->turn_deg * G_PI / 180);

  for (guint i = 0; i < 4; i++) {
    const double *at = patch->n_sensors == 4 ? cross[i] : corner[i];

    sites[i] = (DplSite){ patch->site.angle_deg, patch->site.height_cm + at[0] * up + at[1] * along };
    sites[i].angle_deg += (at[0] * along - at[1] * up) / get_cm_per_degree (sites[i]);
  }
}
