#include "render/patch/placement.h"

#include "engine/base/i18n.h"
#include "render/space/bust.h"
#include "render/text.h"

#define N_VIEWS 3
/* Around a sensor, of a patch's backing. */
#define MARGIN_CM 1.1

static const struct {
  double azimuth_deg;
  const char *title;
} views[N_VIEWS] = { { 12, N_ ("From the front") }, { 90, N_ ("From the left") }, { 180, N_ ("From behind") } };

struct DplPlacementPicture {
  DplBust *busts[N_VIEWS];
  DplSheet sheets[N_VIEWS];
  double cm[N_VIEWS]; /* on the page; 0 until it is laid out */
};

DplPlacementPicture *
dpl_placement_picture_new (void)
{
  DplPlacementPicture *picture = g_new0 (DplPlacementPicture, 1);

  for (guint view = 0; view < N_VIEWS; view++)
    picture->busts[view] = dpl_bust_new ();
  return picture;
}

void
dpl_placement_picture_free (DplPlacementPicture *picture)
{
  for (guint view = 0; view < N_VIEWS; view++)
    dpl_bust_free (picture->busts[view]);
  g_free (picture);
}

static void
add_disc (cairo_t *cr, DplPoint centre, double radius)
{
  cairo_new_sub_path (cr);
  cairo_arc (cr, centre.x, centre.y, radius, 0, 2 * G_PI);
}

static void
paint_electrodes (const DplPlacementPicture *picture, guint view, cairo_t *cr, const DplStyle *style,
                  DplLeadSet wired)
{
  const double cm = picture->cm[view];
  DplElectrode electrodes[DPL_MAX_ELECTRODES];
  const guint n = dpl_torso_list_electrodes (wired, electrodes);
  DplPoint at;

  for (guint i = 0; i < n; i++) {
    if (electrodes[i].name[0] != 'V' || !dpl_sheet_project (&picture->sheets[view], electrodes[i].site, &at))
      continue;
    add_disc (cr, at, 0.55 * cm);
    dpl_set_colour (cr, style->dim_text);
    cairo_fill (cr);
    if (cm > 0.7 * style->font_size)
      dpl_text_draw (cr, style, at.x, at.y + 0.7 * cm, electrodes[i].name,
                     (DplText){ .anchor_x = 0.5, .scale = 0.85 });
  }
}

/* The collar bones, the sternum and the arch of the ribs: the left half of each, through these sites. */
static void
paint_landmarks (const DplSheet *sheet, cairo_t *cr, const DplStyle *style)
{
  static const DplSite bones[][4] = {
    { { 10, 12.5 }, { 35, 12.8 }, { 55, 14 }, { 72, 15 } },
    { { 10, 11.5 }, { 5, 7 }, { 8, -2 }, { 0, -7 } },
    { { 4, -7 }, { 22, -12 }, { 40, -18 }, { 70, -19 } },
  };

  cairo_save (cr);
  cairo_new_path (cr);
  for (guint i = 0; i < 2 * G_N_ELEMENTS (bones); i++) {
    DplPoint at[4];

    for (guint k = 0; k < 4; k++)
      dpl_sheet_project (
          sheet, (DplSite){ (i % 2 == 0 ? 1 : -1) * bones[i / 2][k].angle_deg, bones[i / 2][k].height_cm }, &at[k]);
    cairo_move_to (cr, at[0].x, at[0].y);
    cairo_curve_to (cr, at[1].x, at[1].y, at[2].x, at[2].y, at[3].x, at[3].y);
  }
  cairo_set_line_width (cr, 1.5 * style->line);
  cairo_set_line_cap (cr, CAIRO_LINE_CAP_ROUND);
  dpl_set_colour (cr, dpl_colour_fade (style->axis, 0.45));
  cairo_stroke (cr);
  cairo_restore (cr);
}

/* The front is large, with the other two beside it: one over the other where there is the height. */
static DplRect
get_cell (DplRect area, guint view)
{
  const double small = 0.34 * area.width;

  if (area.width > 1.7 * area.height)
    return (DplRect){ area.x + view * area.width / N_VIEWS, area.y, area.width / N_VIEWS, area.height };
  if (view == 0)
    return (DplRect){ area.x, area.y, area.width - small, area.height };
  return (DplRect){ area.x + area.width - small, area.y + (view - 1) * area.height / 2, small, area.height / 2 };
}

void
dpl_placement_paint_torso (DplPlacementPicture *picture, cairo_t *cr, const DplStyle *style, DplRect area,
                           DplLeadSet wired)
{
  const double em = style->font_size;

  for (guint view = 0; view < N_VIEWS; view++) {
    const DplRect cell = get_cell (area, view),
                  room = { cell.x + em / 2, cell.y + em / 2, fmax (cell.width - em, em),
                           fmax (cell.height - 2.6 * em, em) };
    DplPoint upper, lower;

    picture->sheets[view] =
        dpl_bust_place (picture->busts[view], room, (DplViewpoint){ views[view].azimuth_deg, 0, 1 });
    dpl_sheet_project (&picture->sheets[view], (DplSite){ 0, 1 }, &upper);
    dpl_sheet_project (&picture->sheets[view], (DplSite){ 0, 0 }, &lower);
    picture->cm[view] = lower.y - upper.y;
    dpl_bust_paint_under (picture->busts[view], cr, style);
    dpl_bust_paint_over (picture->busts[view], cr, style);
    if (view == 0)
      paint_landmarks (&picture->sheets[view], cr, style);
    paint_electrodes (picture, view, cr, style, wired);
    dpl_text_draw (cr, style, cell.x + cell.width / 2, room.y + room.height + 0.2 * em, _ (views[view].title),
                   (DplText){ .anchor_x = 0.5, .colour = &style->dim_text });
  }
}

static void
paint_patch (const DplPlacementPicture *picture, guint view, cairo_t *cr, const DplStyle *style,
             const DplPatch *patch, gboolean selected)
{
  static const guint outlines[2][4] = { { 0, 1, 3, 2 }, { 0, 2, 1, 3 } };
  const gboolean cross = patch->n_sensors == 4;
  const double cm = picture->cm[view];
  const DplColour colour = selected ? style->warning : style->accent;
  DplPoint middle, sensors[4];
  DplSite sites[4];

  if (!dpl_sheet_project (&picture->sheets[view], patch->site, &middle))
    return;
  dpl_patch_get_sensors (patch, sites);
  for (guint i = 0; i < 4; i++)
    dpl_sheet_project (&picture->sheets[view], sites[i], &sensors[i]);
  cairo_push_group (cr);
  cairo_new_path (cr);
  for (guint i = 0; i < 4; i++)
    cairo_line_to (cr, sensors[outlines[cross][i]].x, sensors[outlines[cross][i]].y);
  cairo_close_path (cr);
  cairo_set_line_join (cr, CAIRO_LINE_JOIN_ROUND);
  dpl_set_colour (cr, colour);
  cairo_set_line_width (cr, 2 * MARGIN_CM * cm);
  cairo_stroke_preserve (cr);
  cairo_fill (cr);
  cairo_pop_group_to_source (cr);
  cairo_paint_with_alpha (cr, 0.85);
  for (guint i = 0; i < patch->n_sensors; i++)
    add_disc (cr, sensors[i], 0.55 * cm);
  dpl_set_colour (cr, style->background);
  cairo_fill (cr);
  for (guint axis = 0; axis < 2 && cm > 0.7 * style->font_size; axis++) {
    const DplPoint at = sensors[cross ? 2 * axis + 1 : axis + 1];

    dpl_text_draw (cr, style, at.x, at.y - 0.1 * style->font_size, axis == 0 ? "x" : "y",
                   (DplText){ 0.5, 0.5, .scale = 0.85 });
  }
  dpl_text_draw (cr, style, middle.x, middle.y, patch->name,
                 (DplText){ 0.5, 0.5, .scale = CLAMP (2 * cm / style->font_size, 0.9, 1.6), .bold = TRUE,
                            .colour = &style->background, .max_width = 8 * cm });
}

void
dpl_placement_paint_patches (const DplPlacementPicture *picture, cairo_t *cr, const DplStyle *style,
                             const DplPatches *patches, int selected)
{
  cairo_save (cr);
  for (guint view = 0; view < N_VIEWS && picture->cm[view] > 0; view++)
    for (guint i = 0; i < patches->n; i++)
      if (patches->at[i].placed)
        paint_patch (picture, view, cr, style, &patches->at[i], (int) i == selected);
  cairo_restore (cr);
}

gboolean
dpl_placement_locate (const DplPlacementPicture *picture, double x, double y, DplSite *site)
{
  for (guint view = 0; view < N_VIEWS && picture->cm[view] > 0; view++)
    if (dpl_sheet_locate (&picture->sheets[view], (DplPoint){ x, y }, site))
      return TRUE;
  return FALSE;
}

int
dpl_placement_pick (const DplPlacementPicture *picture, const DplPatches *patches, double x, double y)
{
  DplPoint at;

  for (guint view = 0; view < N_VIEWS && picture->cm[view] > 0; view++)
    for (guint i = patches->n; i-- > 0;)
      if (patches->at[i].placed && dpl_sheet_project (&picture->sheets[view], patches->at[i].site, &at) &&
          dpl_point_distance (at, (DplPoint){ x, y }) <
              (0.6 * patches->at[i].spacing_cm + MARGIN_CM) * picture->cm[view])
        return (int) i;
  return -1;
}

char *
dpl_placement_describe (const DplPatch *patch)
{
  if (!patch->placed)
    return g_strdup (_ ("Its placement was not recorded"));
  return g_strdup_printf (patch->site.height_cm >= 0
                              ? _ ("%.0f° round, %.0f cm above V1; turned %.0f°; %u sensors %.1f cm apart")
                              : _ ("%.0f° round, %.0f cm below V1; turned %.0f°; %u sensors %.1f cm apart"),
                          fmod (patch->site.angle_deg + 360, 360), fabs (patch->site.height_cm), patch->turn_deg,
                          patch->n_sensors, patch->spacing_cm);
}
