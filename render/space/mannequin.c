#include "render/space/mannequin.h"

#include "engine/leads/torso.h"
#include "render/space/colour.h"

#include <stdlib.h>

/* All in centimetres, on the model torso's axes. */
#define REACH_CM 37.0
#define WAIST_CM (-26.0)
#define SHOULDERS_CM 17.0
#define HEAD ((DplVector){ 0, -30, -0.5 })
#define HEAD_RADIUS_CM 8.5
#define N_RINGS 7
#define N_AROUND 24
#define N_POINTS (N_RINGS * N_AROUND)

typedef struct {
  cairo_t *cr;
  const DplStyle *style;
  DplCamera camera;
  DplColour skin;
} Painter;

DplVector
dpl_mannequin_get_skin (double angle_deg, double height_cm, DplVector *normal)
{
  double point[3], outward[3];

  dpl_torso_get_point ((DplSite){ angle_deg, height_cm }, point, normal != NULL ? outward : NULL);
  if (normal != NULL)
    *normal = (DplVector){ outward[0], outward[1], outward[2] };
  return (DplVector){ point[0], point[1], point[2] };
}

static void
stroke_rod (const Painter *painter, DplVector from, DplVector to, double width, DplColour colour)
{
  const DplPoint a = dpl_camera_project (&painter->camera, from), b = dpl_camera_project (&painter->camera, to);

  cairo_move_to (painter->cr, a.x, a.y);
  cairo_line_to (painter->cr, b.x + 0.01, b.y); /* not every viewer draws a line of no length */
  dpl_set_colour (painter->cr, colour);
  cairo_set_line_width (painter->cr, width);
  cairo_stroke (painter->cr);
}

/* A rod with round ends looks like a thick line from any side. */
static void
paint_rod (const Painter *painter, DplVector from, DplVector to, double radius_cm)
{
  const double width = 2 * radius_cm * painter->camera.scale;

  stroke_rod (painter, from, to, width + 1.3 * painter->style->line, painter->style->axis);
  stroke_rod (painter, from, to, width, painter->skin);
}

static int
compare_points (const void *first, const void *second)
{
  const DplPoint *a = first, *b = second;

  return a->x != b->x ? (a->x > b->x) - (a->x < b->x) : (a->y > b->y) - (a->y < b->y);
}

/* Andrew's monotone chain. */
static void
trace_hull (cairo_t *cr, DplPoint points[N_POINTS])
{
  qsort (points, N_POINTS, sizeof *points, compare_points);
  for (int half = 0; half < 2; half++) {
    DplPoint chain[N_POINTS];
    int n = 0;

    for (int i = 0; i < N_POINTS; i++) {
      const DplPoint next = points[half ? N_POINTS - 1 - i : i];

      while (n >= 2 && (chain[n - 1].x - chain[n - 2].x) * (next.y - chain[n - 2].y) <=
                           (chain[n - 1].y - chain[n - 2].y) * (next.x - chain[n - 2].x))
        n--;
      chain[n++] = next;
    }
    for (int i = 0; i < n; i++)
      cairo_line_to (cr, chain[i].x, chain[i].y);
  }
  cairo_close_path (cr);
}

static void
paint_trunk (const Painter *painter)
{
  const DplStyle *style = painter->style;
  const gboolean from_behind = painter->camera.ahead.z < 0;
  const DplColour heart = dpl_colour_mix (style->bad, painter->skin, from_behind ? 0.65 : 0.15);
  DplPoint points[N_POINTS];

  for (int ring = 0; ring < N_RINGS; ring++)
    for (int i = 0; i < N_AROUND; i++) {
      const double drop = (double) ring / (N_RINGS - 1);
      const DplVector skin = dpl_mannequin_get_skin (360.0 * i / N_AROUND,
                                                     SHOULDERS_CM + drop * drop * (WAIST_CM - SHOULDERS_CM), NULL);

      points[ring * N_AROUND + i] = dpl_camera_project (&painter->camera, skin);
    }
  trace_hull (painter->cr, points);
  dpl_set_colour (painter->cr, painter->skin);
  cairo_fill_preserve (painter->cr);
  dpl_set_colour (painter->cr, style->axis);
  cairo_set_line_width (painter->cr, 0.65 * style->line);
  cairo_stroke (painter->cr);
  stroke_rod (painter, (DplVector){ 2, -1, -2 }, (DplVector){ 3.5, 1, -3.5 }, 9 * painter->camera.scale, heart);
  stroke_rod (painter, (DplVector){ 3.5, 1, -3.5 }, (DplVector){ 7, 4.5, -6 }, 5.5 * painter->camera.scale, heart);
  if (painter->camera.ahead.z < -0.2)
    stroke_rod (painter, dpl_mannequin_get_skin (180, 12, NULL), dpl_mannequin_get_skin (180, -20, NULL),
                0.65 * style->line, style->axis);
}

static void
paint_head (const Painter *painter)
{
  const DplVector nose = dpl_vec3_add (HEAD, 1, (DplVector){ 0, 1.5, -HEAD_RADIUS_CM - 0.8 });

  paint_rod (painter, nose, nose, 1.8);
  paint_rod (painter, HEAD, dpl_vec3_add (HEAD, 2, dpl_vec3_axis (1)), HEAD_RADIUS_CM);
  for (int side = -1; side <= 1; side += 2) {
    const DplVector outward = dpl_vec3_unit ((DplVector){ 0.42 * side, -0.02, -1 });
    const DplVector eye = dpl_vec3_add (HEAD, 0.95 * HEAD_RADIUS_CM, outward);

    if (dpl_vec3_dot (outward, painter->camera.ahead) < -0.25)
      stroke_rod (painter, eye, eye, 2.2 * painter->camera.scale, painter->style->dim_text);
  }
}

static void
paint_arm (const Painter *painter, double side)
{
  paint_rod (painter, (DplVector){ 18.5 * side, -12.5, 1.5 }, (DplVector){ 23.5 * side, 15, 1 }, 4.2);
}

void
dpl_mannequin_paint (cairo_t *cr, const DplStyle *style, DplRect area, DplViewpoint viewpoint)
{
  const DplPoint centre = { area.x + area.width / 2, area.y + area.height / 2 };
  const double scale = fmin (area.width, area.height) / (2 * REACH_CM);
  const Painter painter = { cr, style, dpl_camera_make (viewpoint, (DplVector){ 0, -6, 0 }, centre, scale),
                            dpl_colour_mix (style->background, style->faint, 0.8) };
  const DplVector ahead = painter.camera.ahead;
  const gboolean from_below = ahead.y < -0.3;

  cairo_save (cr);
  cairo_new_path (cr);
  cairo_set_line_cap (cr, CAIRO_LINE_CAP_ROUND);
  cairo_set_line_join (cr, CAIRO_LINE_JOIN_ROUND);
  paint_rod (&painter, (DplVector){ 0, -15, 1 }, HEAD, 4.2);
  if (from_below)
    paint_head (&painter);
  for (int side = -1; side <= 1; side += 2)
    if (side * ahead.x > -0.3)
      paint_arm (&painter, side);
  paint_trunk (&painter);
  for (int side = -1; side <= 1; side += 2)
    if (side * ahead.x <= -0.3)
      paint_arm (&painter, side);
  if (!from_below)
    paint_head (&painter);
  cairo_restore (cr);
}
