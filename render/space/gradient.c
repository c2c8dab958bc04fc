#include "render/space/gradient.h"

#include "engine/base/i18n.h"
#include "render/space/colour.h"
#include "render/space/labels.h"

typedef enum { ARROW_QRS, ARROW_T, ARROW_SUM, N_ARROWS } Arrow;

static gboolean
get_areas (const DplCycle *cycle, DplVector areas[N_ARROWS])
{
  areas[ARROW_QRS] = dpl_cycle_get_area (cycle, DPL_WAVE_QRS);
  areas[ARROW_T] = dpl_cycle_get_area (cycle, DPL_WAVE_T);
  areas[ARROW_SUM] = dpl_vec3_add (areas[ARROW_QRS], 1, areas[ARROW_T]);
  return dpl_vector_get_length (areas[ARROW_QRS]) > 0 && dpl_vector_get_length (areas[ARROW_T]) > 0;
}

static DplScenePen
get_pen (const DplStyle *style, Arrow arrow, double weight)
{
  const DplColour wave = style->waves[arrow == ARROW_QRS ? DPL_WAVE_QRS : DPL_WAVE_T];

  if (arrow == ARROW_SUM)
    return (DplScenePen){ style->estimate, 2 * weight * style->line, .solid = TRUE };
  return (DplScenePen){ dpl_colour_mix (wave, style->text, 0.35), weight * style->line, .solid = TRUE };
}

/* The factor that takes `arrow`, from the zero point, to the ball's surface. */
static double
find_room (const DplScene *scene, double radius, DplVector arrow)
{
  const DplVector target = scene->camera.target;
  const double a = dpl_vec3_dot (arrow, arrow), b = dpl_vec3_dot (arrow, target);

  return (b + sqrt (b * b - a * (dpl_vec3_dot (target, target) - radius * radius))) / a;
}

static void
add_angle (DplScene *scene, const DplVector tips[N_ARROWS], DplColour colour)
{
  const double angle_deg = dpl_vector_get_angle_deg (tips[ARROW_QRS], tips[ARROW_T]),
               angle = angle_deg * G_PI / 180;
  const double radius = 0.7 * fmin (dpl_vector_get_length (tips[ARROW_QRS]), dpl_vector_get_length (tips[ARROW_T]));
  const DplVector normal = dpl_vec3_unit (dpl_vec3_cross (tips[ARROW_QRS], tips[ARROW_T]));
  const DplVector a = dpl_vec3_scale (dpl_vec3_unit (tips[ARROW_QRS]), radius), b = dpl_vec3_cross (normal, a);
  const DplVector middle = dpl_vec3_add (dpl_vec3_scale (a, cos (angle / 2)), sin (angle / 2), b);
  g_autofree char *text = g_strdup_printf ("%.0f°", angle_deg);

  dpl_scene_add_arc (scene, DPL_VEC3_ZERO, a, b, angle, (DplScenePen){ colour, 0.9 * scene->style.line });
  dpl_scene_add_label (scene, text,
                       (DplSceneLabel){ middle, middle, .colour = colour, .scale = DPL_SMALL_TEXT, .bold = TRUE });
}

void
dpl_gradient_add (const DplCycle *cycle, DplScene *scene, double radius, double weight, double opacity)
{
  const char *const names[] = { _ ("QRS area"), _ ("T area"), _ ("Gradient") };
  const DplStyle *style = &scene->style;
  const DplScenePen guide = { dpl_colour_fade (style->axis, opacity), 0.6 * style->line, .dash = 3 * style->line,
                              .gap = 2.5 * style->line };
  DplVector tips[N_ARROWS];
  double factor = INFINITY;

  if (!get_areas (cycle, tips))
    return;
  for (Arrow arrow = 0; arrow < N_ARROWS; arrow++)
    factor = fmin (factor, 0.92 * find_room (scene, radius, tips[arrow]));
  for (Arrow arrow = 0; arrow < N_ARROWS; arrow++)
    tips[arrow] = dpl_vec3_scale (tips[arrow], factor);
  if (!isfinite (factor))
    return;
  add_angle (scene, tips, dpl_colour_fade (style->text, opacity));
  for (Arrow arrow = N_ARROWS; arrow-- > 0;) {
    DplScenePen pen = get_pen (style, arrow, weight);

    pen.colour.alpha *= opacity;
    dpl_scene_add_arrow (scene, DPL_VEC3_ZERO, tips[arrow], pen);
    dpl_scene_add_label (
        scene, names[arrow],
        (DplSceneLabel){ tips[arrow], tips[arrow], .colour = pen.colour, .scale = DPL_SMALL_TEXT });
    if (arrow != ARROW_SUM)
      dpl_scene_add_segment (scene, tips[arrow], tips[ARROW_SUM], guide);
  }
}

void
dpl_gradient_add_to_key (const DplCycle *cycle, DplKey *key)
{
  const DplKeyEntry row = { .new_row = TRUE };
  DplVector areas[N_ARROWS];

  if (!get_areas (cycle, areas)) {
    dpl_key_add (key, row, "%s", _ ("No gradient without a T wave"));
    return;
  }
  dpl_key_add (key, row, _ ("QRS-T angle %.0f°"), dpl_vector_get_angle_deg (areas[ARROW_QRS], areas[ARROW_T]));
  dpl_key_add (key, row, _ ("Gradient %.0f mV·ms"), dpl_vector_get_length (areas[ARROW_SUM]));
}
