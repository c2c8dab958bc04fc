#include "render/charts/line.h"

/* Samples are thinned to two in each column of this width: a pixel, or on paper 1/600 inch in points. */
#define SCREEN_COLUMN 1.0
#define PAPER_COLUMN 0.12

/* Cairo's fixed-point coordinates wrap at about eight million. */
#define FARTHEST 1e5

void
dpl_pen_use (cairo_t *cr, DplPen pen)
{
  static const double patterns[][4] = {
    [DPL_DASH_LONG] = { 4, 2.5, 4, 2.5 },
    [DPL_DASH_DOTS] = { 1.2, 1.8, 1.2, 1.8 },
    [DPL_DASH_MIXED] = { 5, 2, 1.2, 2 },
  };
  double dashes[4];

  for (guint i = 0; i < 4; i++)
    dashes[i] = patterns[pen.dash][i] * fmax (pen.width, 0.6);
  dpl_set_colour (cr, pen.colour);
  cairo_set_line_width (cr, pen.width);
  cairo_set_line_join (cr, CAIRO_LINE_JOIN_ROUND);
  cairo_set_dash (cr, dashes, pen.dash == DPL_DASH_NONE ? 0 : 4, 0);
}

DplPen
dpl_pen_for_trace (const DplStyle *style)
{
  return (DplPen){ style->trace, style->line };
}

DplPen
dpl_pen_for_estimate (const DplStyle *style, gboolean over)
{
  return (DplPen){ style->estimate, style->line,
                   over && style->theme == DPL_THEME_GREY ? DPL_DASH_LONG : DPL_DASH_NONE };
}

DplPen
dpl_pen_for_series (const DplStyle *style, guint index)
{
  static const DplDash dashes[] = { DPL_DASH_NONE, DPL_DASH_NONE,  DPL_DASH_DOTS,
                                    DPL_DASH_LONG, DPL_DASH_MIXED, DPL_DASH_LONG };

  index %= DPL_N_SERIES_COLOURS;
  return (DplPen){ style->series[index], 1.15 * style->line,
                   style->theme == DPL_THEME_GREY ? dashes[index] : DPL_DASH_NONE };
}

DplPen
dpl_pen_for_rule (const DplStyle *style, DplColour colour)
{
  return (DplPen){ colour, dpl_style_is_paper (style) ? 0.55 * style->line : 1 };
}

void
dpl_line_draw_rule (cairo_t *cr, const DplStyle *style, double x0, double y0, double x1, double y1, DplPen pen)
{
  if (!dpl_style_is_paper (style)) {
    const gboolean upright = x0 == x1;
    const double middle = fmod (round (pen.width), 2) / 2;

    x0 = upright ? floor (x0) + middle : round (x0);
    x1 = upright ? x0 : round (x1);
    y0 = upright ? round (y0) : floor (y0) + middle;
    y1 = upright ? round (y1) : y0;
  }
  cairo_save (cr);
  dpl_pen_use (cr, pen);
  cairo_move_to (cr, x0, y0);
  cairo_line_to (cr, x1, y1);
  cairo_stroke (cr);
  cairo_restore (cr);
}

typedef struct {
  cairo_surface_t *surface;
  double x, y, scale; /* where it lies in the context, and its pixels to the context's unit */
  guint8 *coverage;
  int width, height, stride;
} Mask;

/* A pixel keeps its greatest coverage, so joins are round and crossings are no darker. `reach` is from the line's
 * middle to where its edge has faded out. */
static void
cover_segment (const Mask *mask, float reach, float x0, float y0, float x1, float y1)
{
  const float dx = x1 - x0, dy = y1 - y0, inverse = 1 / (dx * dx + dy * dy + 1e-9f);
  const int top = MAX ((int) (MIN (y0, y1) - reach + 0.5f), 0);
  const int bottom = MIN ((int) (MAX (y0, y1) + reach + 0.5f), mask->height);
  const gboolean slanted = fabsf (dy) > 4 && fabsf (dx) > 4;
  const float slope = slanted ? dx / dy : 0, spread = reach * (1 + fabsf (slope));

  for (int y = top; y < bottom; y++) {
    const float py = y + 0.5f - y0;
    float from = MIN (x0, x1) - reach, to = MAX (x0, x1) + reach;
    guint8 *row = mask->coverage + (gsize) y * mask->stride;

    if (slanted) {
      from = MAX (from, x0 + slope * py - spread);
      to = MIN (to, x0 + slope * py + spread);
    }
    for (int x = MAX ((int) (from + 0.5f), 0), end = MIN ((int) (to + 0.5f), mask->width); x < end; x++) {
      const float px = x + 0.5f - x0, along = (px * dx + py * dy) * inverse, t = CLAMP (along, 0.0f, 1.0f);
      const float ex = px - t * dx, ey = py - t * dy;
      const int coverage = (int) (255 * (reach - sqrtf (ex * ex + ey * ey)));

      row[x] = CLAMP (coverage, row[x], 255);
    }
  }
}

/* The bounds of what is to be drawn. */
typedef struct {
  double left, top, right, bottom;
} Bounds;

#define NO_BOUNDS ((Bounds){ INFINITY, INFINITY, -INFINITY, -INFINITY })

static inline void
widen_bounds (Bounds *bounds, double x, double y)
{
  if (!isnan (y))
    *bounds =
        (Bounds){ MIN (bounds->left, x), MIN (bounds->top, y), MAX (bounds->right, x), MAX (bounds->bottom, y) };
}

/* An empty mask over the whole pixels within `margin` of the bounds and inside the clip. FALSE if there are none.
 */
static gboolean
open_mask (Mask *mask, cairo_t *cr, Bounds bounds, double margin)
{
  Bounds clip;
  double unused;

  cairo_clip_extents (cr, &clip.left, &clip.top, &clip.right, &clip.bottom);
  cairo_surface_get_device_scale (cairo_get_target (cr), &mask->scale, &unused);
  mask->x = floor (fmax (bounds.left - margin, clip.left));
  mask->y = floor (fmax (bounds.top - margin, clip.top));

  const double width = ceil (fmin (bounds.right + margin, clip.right)) - mask->x;
  const double height = ceil (fmin (bounds.bottom + margin, clip.bottom)) - mask->y;
  if (!(width > 0 && height > 0))
    return FALSE;
  mask->surface =
      cairo_image_surface_create (CAIRO_FORMAT_A8, (int) (width * mask->scale), (int) (height * mask->scale));
  mask->coverage = cairo_image_surface_get_data (mask->surface);
  mask->width = cairo_image_surface_get_width (mask->surface);
  mask->height = cairo_image_surface_get_height (mask->surface);
  mask->stride = cairo_image_surface_get_stride (mask->surface);
  return TRUE;
}

/* Paints through the mask, and frees it. */
static void
close_mask (const Mask *mask, cairo_t *cr, DplColour colour)
{
  cairo_surface_mark_dirty (mask->surface);
  cairo_surface_set_device_scale (mask->surface, mask->scale, mask->scale);
  dpl_set_colour (cr, colour);
  cairo_mask_surface (cr, mask->surface, mask->x, mask->y);
  cairo_surface_destroy (mask->surface);
}

static void
rasterise (cairo_t *cr, const DplLinePoint *points, gsize n_points, DplPen pen)
{
  Bounds bounds = NO_BOUNDS;
  Mask mask;

  for (gsize i = 0; i < n_points; i++)
    widen_bounds (&bounds, points[i].x, points[i].y);
  if (!open_mask (&mask, cr, bounds, pen.width + 1))
    return;
  for (gsize i = 1; i < n_points; i++) {
    const DplLinePoint a = points[i - 1], b = points[i];

    if (!isnan (a.y) && !isnan (b.y))
      cover_segment (&mask, pen.width * mask.scale / 2 + 0.5, (a.x - mask.x) * mask.scale,
                     (CLAMP (a.y, -FARTHEST, FARTHEST) - mask.y) * mask.scale, (b.x - mask.x) * mask.scale,
                     (CLAMP (b.y, -FARTHEST, FARTHEST) - mask.y) * mask.scale);
  }
  close_mask (&mask, cr, pen.colour);
}

static void
cover_box (const Mask *mask, DplRect box)
{
  const int scale = (int) mask->scale;
  const int left = (int) (box.x - mask->x + 0.5), top = (int) (box.y - mask->y + 0.5);
  const int right = scale * (left + MAX ((int) (box.width + 0.5), 1));
  const int bottom = scale * MAX ((int) (box.y + box.height - mask->y + 0.5), top + 1);

  for (int x = MAX (scale * left, 0); x < MIN (right, mask->width); x++)
    for (int y = MAX (scale * top, 0); y < MIN (bottom, mask->height); y++)
      mask->coverage[(gsize) y * mask->stride + x] = 255;
}

void
dpl_line_fill_boxes (cairo_t *cr, const DplStyle *style, const GArray *boxes, DplColour colour)
{
  const DplRect *box = (const DplRect *) boxes->data;
  Bounds bounds = NO_BOUNDS;
  Mask mask;

  if (dpl_style_is_paper (style)) {
    for (guint i = 0; i < boxes->len; i++)
      cairo_rectangle (cr, box[i].x, box[i].y, box[i].width, box[i].height);
    dpl_set_colour (cr, colour);
    cairo_fill (cr);
    return;
  }
  for (guint i = 0; i < boxes->len; i++) {
    widen_bounds (&bounds, box[i].x, box[i].y);
    widen_bounds (&bounds, box[i].x + box[i].width, box[i].y + box[i].height);
  }
  if (!open_mask (&mask, cr, bounds, 2))
    return;
  for (guint i = 0; i < boxes->len; i++)
    cover_box (&mask, box[i]);
  close_mask (&mask, cr, colour);
}

void
dpl_line_draw (cairo_t *cr, const DplStyle *style, const DplLinePoint *points, gsize n_points, DplPen pen)
{
  if (!dpl_style_is_paper (style) && pen.dash == DPL_DASH_NONE) {
    rasterise (cr, points, n_points, pen);
    return;
  }
  cairo_save (cr);
  cairo_new_path (cr);
  for (gsize i = 0; i < n_points; i++) {
    if (isnan (points[i].y))
      cairo_new_sub_path (cr);
    else
      cairo_line_to (cr, points[i].x, CLAMP (points[i].y, -FARTHEST, FARTHEST));
  }
  dpl_pen_use (cr, pen);
  cairo_stroke (cr);
  cairo_restore (cr);
}

void
dpl_line_draw_signal (cairo_t *cr, const DplStyle *style, const DplTimeAxis *axis, const DplBlock *block,
                      guint lead, double zero_y, double height_per_mv, DplPen pen)
{
  const DplSpan span = dpl_span_intersect (
      dpl_span_from_times (axis->period.start_s, axis->period.end_s, block->rate_hz), block->span);
  const gsize length = dpl_span_length (span);

  if (length == 0 || !(axis->rect.width > 0))
    return;

  const float *mv = dpl_block_lead (block, lead) + (span.start - block->span.start);
  const double first_x = dpl_time_axis_get_x (axis, span.start / block->rate_hz);
  const double step_x = axis->rect.width / ((axis->period.end_s - axis->period.start_s) * block->rate_hz);
  const gsize column = (gsize) fmax ((dpl_style_is_paper (style) ? PAPER_COLUMN : SCREEN_COLUMN) / step_x, 1);
  g_autofree DplLinePoint *points = g_new (DplLinePoint, 3 * (length / column + 2));
  gsize n_points = 0;

  /* Columns are counted from the recording's start, so that a trace does not shimmer as it scrolls. */
  for (gsize from = 0, to = column - (gsize) MAX (span.start, 0) % column; from < length; from = to, to += column) {
    gssize low = -1, high = -1;
    gboolean gap = FALSE;

    for (gsize i = from; i < MIN (to, length); i++) {
      if (isnan (mv[i])) {
        gap = TRUE;
        continue;
      }
      low = low < 0 || mv[i] < mv[low] ? (gssize) i : low;
      high = high < 0 || mv[i] > mv[high] ? (gssize) i : high;
    }

    const gssize earlier = MIN (low, high), later = MAX (low, high);
    if (earlier >= 0)
      points[n_points++] = (DplLinePoint){ first_x + earlier * step_x, zero_y - height_per_mv * mv[earlier] };
    if (later > earlier)
      points[n_points++] = (DplLinePoint){ first_x + later * step_x, zero_y - height_per_mv * mv[later] };
    if (gap)
      points[n_points++] = (DplLinePoint){ 0, NAN };
  }
  dpl_line_draw (cr, style, points, n_points, pen);
}
