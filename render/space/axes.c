#include "render/space/axes.h"

#include "engine/base/i18n.h"
#include "render/space/colour.h"
#include "render/space/labels.h"

#define MICROVOLT_STEP_MV 0.049

/* An axis that is foreshortened past this share has no room for labels. */
#define LEAST_SHOWN 0.22

/* An upright plane's grid fades in as the cosine of its angle to the page rises from this (20 degrees). */
#define FACING 0.94

char *
dpl_axes_format (double value_mv, double step_mv, gboolean with_unit)
{
  const gboolean micro = step_mv < MICROVOLT_STEP_MV;
  const double factor = micro ? 1000 : 1;
  g_autofree char *number =
      dpl_text_from_number (factor * value_mv, (guint) fmax (ceil (-log10 (factor * step_mv) - 1e-9), 0));

  return g_strconcat (number, !with_unit ? "" : micro ? " µV" : " mV", NULL);
}

const char *
dpl_axes_name_end (guint axis, gboolean positive)
{
  /* Translators: directions in the patient's body. */
  static const char *const names[3][2] = { { NC_ ("anatomy", "Right"), NC_ ("anatomy", "Left") },
                                           { NC_ ("anatomy", "Head"), NC_ ("anatomy", "Feet") },
                                           { NC_ ("anatomy", "Front"), NC_ ("anatomy", "Back") } };

  return g_dpgettext2 (GETTEXT_PACKAGE, "anatomy", names[axis][positive]);
}

/* Where the line through `point` along a unit `direction` enters and leaves the ball; NaN if it misses. */
static void
find_chord (const DplScene *scene, double radius, DplVector point, DplVector direction, double ends[2])
{
  const DplVector offset = dpl_vec3_sub (scene->camera.target, point);
  const double middle = dpl_vec3_dot (offset, direction);
  const double half = sqrt (radius * radius - dpl_vec3_dot (offset, offset) + middle * middle);

  ends[0] = middle - half;
  ends[1] = middle + half;
}

static void
add_plane (DplScene *scene, DplVector origin, double radius, double step_mv, guint normal, double strength)
{
  const DplStyle *style = &scene->style;
  const DplScenePen pen = { dpl_colour_fade (style->axis, 0.26 * strength), 0.6 * style->line, DPL_LAYER_BACK };
  const DplVector offset = dpl_vec3_sub (scene->camera.target, origin), up = dpl_vec3_axis (normal);
  const DplVector a = dpl_vec3_axis ((normal + 1) % 3), b = dpl_vec3_axis ((normal + 2) % 3);
  const double height = dpl_vec3_dot (offset, up), rim = sqrt (radius * radius - height * height);
  const int n_lines = (int) (2 * radius / step_mv);

  for (int i = -n_lines; i <= n_lines; i++)
    for (int turn = 0; turn < 2 && i != 0; turn++) {
      const DplVector point = dpl_vec3_add (origin, i * step_mv, turn ? a : b), direction = turn ? b : a;
      double ends[2];

      find_chord (scene, radius, point, direction, ends);
      dpl_scene_add_segment (scene, dpl_vec3_add (point, ends[0], direction),
                             dpl_vec3_add (point, ends[1], direction), pen);
    }
  dpl_scene_add_arc (scene, dpl_vec3_add (scene->camera.target, -height, up), dpl_vec3_scale (a, rim),
                     dpl_vec3_scale (b, rim), 2 * G_PI, pen);
}

void
dpl_axes_add_grid (DplScene *scene, DplVector origin, double radius, double step_mv)
{
  const DplVector ahead = scene->camera.ahead;
  const double strengths[] = { (fabs (ahead.x) - FACING) / (1 - FACING), fabs (ahead.y) / 0.25,
                               (fabs (ahead.z) - FACING) / (1 - FACING) };

  for (guint normal = 0; normal < 3; normal++)
    if (strengths[normal] > 0.01)
      add_plane (scene, origin, radius, step_mv, normal, fmin (strengths[normal], 1));
}

static double
get_share_shown (const DplScene *scene, guint axis)
{
  return dpl_vector_get_length (dpl_vec3_cross (dpl_vec3_axis (axis), scene->camera.ahead));
}

static void
add_axis (DplScene *scene, DplVector origin, double radius, guint axis)
{
  const DplStyle *style = &scene->style;
  const DplVector direction = dpl_vec3_axis (axis);
  const DplScenePen pen = { style->axis, 0.75 * style->line };
  double ends[2];

  find_chord (scene, radius, origin, direction, ends);
  dpl_scene_add_arrow (scene, dpl_vec3_add (origin, ends[0], direction), dpl_vec3_add (origin, ends[1], direction),
                       pen);
  for (int positive = 1; positive >= 0 && get_share_shown (scene, axis) > LEAST_SHOWN; positive--) {
    const char *name = dpl_axes_name_end (axis, positive);
    g_autofree char *text = positive ? g_strdup_printf ("%s (%c)", name, 'X' + axis) : g_strdup (name);

    dpl_scene_add_label (scene, text,
                         (DplSceneLabel){ .at = dpl_vec3_add (origin, ends[positive], direction),
                                          .away = dpl_vec3_scale (direction, positive ? 1 : -1),
                                          .colour = style->text,
                                          .scale = DPL_SMALL_TEXT });
  }
}

static void
add_ticks (DplScene *scene, DplVector origin, double radius, double step_mv, guint axis)
{
  const DplStyle *style = &scene->style;
  const DplVector direction = dpl_vec3_axis (axis);
  const double scale = scene->camera.scale, shown = get_share_shown (scene, axis) * scale;
  const double half = 0.2 * style->font_size / scale, margin = style->font_size / shown;
  const int every = (int) ceil (3 * style->font_size / (step_mv * shown));
  DplVector side = dpl_vec3_unit (dpl_vec3_cross (scene->camera.ahead, direction));
  double ends[2];

  if (dpl_vec3_dot (side, dpl_vec3_sub (scene->camera.down, scene->camera.right)) < 0)
    side = dpl_vec3_scale (side, -1);
  find_chord (scene, radius, origin, direction, ends);
  if (!isfinite (ends[0]))
    return;
  for (int i = (int) floor ((ends[1] - margin) / step_mv); i * step_mv > ends[0] + margin / 2; i--) {
    const DplVector at = dpl_vec3_add (origin, i * step_mv, direction);
    g_autofree char *text = dpl_axes_format (i * step_mv, step_mv, FALSE);

    if (i == 0)
      continue;
    dpl_scene_add_segment (scene, dpl_vec3_add (at, -half, side), dpl_vec3_add (at, half, side),
                           (DplScenePen){ style->axis, 0.75 * style->line });
    if (i % every == 0)
      dpl_scene_add_label (
          scene, text,
          (DplSceneLabel){ .at = at, .away = side, .colour = style->dim_text, .scale = 0.85, .optional = TRUE });
  }
}

void
dpl_axes_add (DplScene *scene, DplVector origin, double radius, double step_mv)
{
  for (guint axis = 0; axis < 3; axis++)
    add_axis (scene, origin, radius, axis);
  for (guint axis = 0; axis < 3; axis++)
    if (get_share_shown (scene, axis) > LEAST_SHOWN)
      add_ticks (scene, origin, radius, step_mv, axis);
}
