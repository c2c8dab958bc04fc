#include "app/desktop/remote/report.h"

#include "app/desktop/remote/marks.h"
#include "engine/base/error.h"
#include "engine/base/i18n.h"
#include "render/charts/strips-page.h"

#include <cairo-pdf.h>

#define FONT_PT 8.5
#define A4_WIDTH 841.89
#define A4_HEIGHT 595.28
#define MARGIN 18.0
#define TOP 30.0
#define BODY_TOP 72.0
#define BODY_BOTTOM (DPL_EVENT_REPORT_HEIGHT - 42)
#define BODY_WIDTH (DPL_EVENT_REPORT_WIDTH - 2 * MARGIN)
#define GAP 7.0
#define NAME_WIDTH 100.0
#define WHOLE_HEIGHT 150.0
#define BEFORE_TRIGGER_S 7.0
#define STRIP_S 10.0
#define SETTING_COLUMNS 4

/* The report is laid out from its start for every page, and only what falls on that page is drawn. */
typedef struct {
  cairo_t *cr;
  DplStyle style;
  const DplCase *item;
  guint wanted, page;
  double y;
} Flow;

/* Makes room. Returns whether it is on the page being drawn, and its top. */
static gboolean
advance (Flow *flow, double height, double *top)
{
  if (flow->y + height > BODY_BOTTOM && flow->y > BODY_TOP) {
    flow->page++;
    flow->y = BODY_TOP;
  }
  *top = flow->y;
  flow->y += height + GAP;
  return flow->page == flow->wanted;
}

/* A paragraph at a time, so that a long text goes on over the page. */
static void
add_entry (Flow *flow, const char *name, const char *text)
{
  const DplText how = { .max_width = BODY_WIDTH - NAME_WIDTH, .wrap = TRUE };
  g_auto (GStrv) lines = g_strsplit (text, "\n", -1);
  double top;

  for (guint i = 0; lines[i] != NULL; i++) {
    flow->y -= i > 0 ? GAP - 1 : 0;
    if (!advance (flow, dpl_text_measure (flow->cr, &flow->style, 0, 0, lines[i], how).height, &top))
      continue;
    if (i == 0)
      dpl_text_draw (flow->cr, &flow->style, MARGIN, top, name, (DplText){ .bold = TRUE, .max_width = NAME_WIDTH });
    dpl_text_draw (flow->cr, &flow->style, MARGIN + NAME_WIDTH, top, lines[i], how);
  }
}

static void
add_settings (Flow *flow)
{
  const guint n_rows = (DPL_RECORDER_HANDOVER_PERCENT + SETTING_COLUMNS - 1) / SETTING_COLUMNS;
  const double line = 1.35 * FONT_PT, width = (BODY_WIDTH - NAME_WIDTH) / SETTING_COLUMNS;
  double top;

  if (!advance (flow, n_rows * line, &top))
    return;
  dpl_text_draw (flow->cr, &flow->style, MARGIN, top, _ ("Recorder’s settings"),
                 (DplText){ .bold = TRUE, .max_width = NAME_WIDTH });
  for (DplRecorderSetting which = 0; which < DPL_RECORDER_HANDOVER_PERCENT; which++) {
    g_autofree char *value = dpl_describe_setting (which, flow->item->record->settings.values[which]);
    const guint column = which / n_rows;
    const double x = MARGIN + NAME_WIDTH + column * width, y = top + (which % n_rows) * line;
    const DplRect box = dpl_text_draw (flow->cr, &flow->style, x + width - 2 * GAP, y, value,
                                       (DplText){ .anchor_x = 1, .scale = DPL_SMALL_TEXT });

    dpl_text_draw (flow->cr, &flow->style, x, y, _ (dpl_recorder_setting_get_info (which)->label),
                   (DplText){ .scale = DPL_SMALL_TEXT, .colour = &flow->style.dim_text, .max_width = box.x - x });
  }
}

/* `heading` may be NULL. */
static void
add_strip (Flow *flow, double start_s, const char *heading)
{
  const DplResult *result = flow->item->result;
  DplStripsOptions options = DPL_STRIPS_OPTIONS_DEFAULT;
  DplStripsPage page;
  double top;

  options.layout = DPL_LAYOUT_STACKED;
  options.true_scale = TRUE;
  options.start_s = start_s;
  options.duration_s = fmin (STRIP_S, dpl_recording_get_duration_s (result->recording) - start_s);

  const double height = dpl_strips_get_height (&flow->style, BODY_WIDTH, result, &options);
  const double above = heading != NULL ? 1.3 * FONT_PT : 0;
  if (!advance (flow, above + height, &top))
    return;

  const DplRect area = { MARGIN, top + above, BODY_WIDTH, height };
  if (heading != NULL)
    dpl_text_draw (flow->cr, &flow->style, MARGIN, top, heading, (DplText){ .bold = TRUE });
  dpl_strips_paint (flow->cr, &flow->style, area, result, &options);
  dpl_strips_page_init (&page, &flow->style, area, result, &options, 0);
  if (page.notice == NULL)
    dpl_marks_draw_beats (flow->cr, &flow->style, &page.axis, flow->item->record);
}

static void
lay_out (Flow *flow)
{
  const DplCase *item = flow->item;
  g_autofree char *review = dpl_case_describe_review (item), *screening = dpl_event_dup_screening (item->event);
  JsonObject *comment;
  double top;

  add_entry (flow, _ ("Classification"), review);
  for (guint i = 0; (comment = dpl_json_get_item (item->event, "comments", i)) != NULL; i++) {
    g_autofree char *caption = dpl_describe_note (comment),
                    *text = g_strjoin (": ", caption, dpl_json_get_label (comment, "text"), NULL);

    add_entry (flow, i == 0 ? _ ("Comments") : "", text);
  }
  add_entry (flow, _ ("Automatic screening"), screening);
  if (dpl_record_has_settings (flow->item->record))
    add_settings (flow);
  if (item->result == NULL)
    return;

  const double duration_s = dpl_recording_get_duration_s (item->result->recording);
  add_strip (
      flow,
      fmax (fmin (floor (dpl_record_get_trigger_s (item->record) - BEFORE_TRIGGER_S), duration_s - STRIP_S), 0),
      _ ("The moment of the event"));
  if (advance (flow, WHOLE_HEIGHT, &top))
    dpl_marks_paint_whole (flow->cr, &flow->style, (DplRect){ MARGIN, top, BODY_WIDTH, WHOLE_HEIGHT }, item);
  for (guint i = 0; i * STRIP_S < duration_s; i++)
    add_strip (flow, i * STRIP_S, i == 0 ? _ ("All the signal") : NULL);
}

static Flow
start_flow (const DplCase *item, cairo_t *cr, guint page)
{
  Flow flow = { cr, .item = item, .wanted = page, .y = BODY_TOP };

  dpl_style_init_paper (&flow.style, FONT_PT, FALSE);
  return flow;
}

guint
dpl_event_report_count_pages (const DplCase *item)
{
  cairo_surface_t *surface = cairo_recording_surface_create (CAIRO_CONTENT_COLOR_ALPHA, NULL);
  Flow flow = start_flow (item, cairo_create (surface), G_MAXUINT);

  lay_out (&flow);
  cairo_destroy (flow.cr);
  cairo_surface_destroy (surface);
  return flow.page + 1;
}

void
dpl_event_report_paint (const DplCase *item, cairo_t *cr, guint page, guint n_pages)
{
  Flow flow = start_flow (item, cr, page);
  const DplStyle *style = &flow.style;
  const double right = MARGIN + BODY_WIDTH;
  const DplText small = { .scale = DPL_SMALL_TEXT, .colour = &style->dim_text };
  g_autofree char *title = dpl_event_dup_title (item->event), *who = dpl_case_describe (item),
                  *number =
                      g_strdup_printf (_ ("Event %s · page %u of %u"), item->record->uid.hex, page + 1, n_pages);

  dpl_text_draw (cr, style, MARGIN, TOP - 4, title, (DplText){ .scale = 1.7, .bold = TRUE });
  dpl_text_draw (cr, style, right, TOP,
                 item->record->simulated ? _ ("Event report · simulated signal") : _ ("Event report"),
                 (DplText){ .anchor_x = 1, .colour = &style->dim_text });
  dpl_text_draw (cr, style, MARGIN, TOP + 2 * FONT_PT, who, (DplText){ .scale = 1.1, .max_width = BODY_WIDTH });
  dpl_line_draw_rule (cr, style, MARGIN, BODY_TOP - GAP, right, BODY_TOP - GAP,
                      dpl_pen_for_rule (style, style->axis));
  dpl_text_draw (cr, style, MARGIN, BODY_BOTTOM + GAP,
                 _ ("Dipole is research software, and no certified medical device. The screening is automatic, and "
                    "no diagnosis."),
                 small);
  dpl_text_draw (cr, style, right, BODY_BOTTOM + GAP, number,
                 (DplText){ .anchor_x = 1, .scale = small.scale, .colour = small.colour });
  lay_out (&flow);
}

static cairo_status_t
append_bytes (gpointer bytes, const guchar *data, guint size)
{
  g_byte_array_append (bytes, data, size);
  return CAIRO_STATUS_SUCCESS;
}

GBytes *
dpl_event_report_to_pdf (const DplCase *item, const DplJob *job, GError **error)
{
  g_autoptr (GByteArray) bytes = g_byte_array_new ();
  cairo_surface_t *surface = cairo_pdf_surface_create_for_stream (append_bytes, bytes, A4_WIDTH, A4_HEIGHT);
  cairo_t *cr = cairo_create (surface);
  const guint n_pages = dpl_event_report_count_pages (item);
  guint page = 0;

  cairo_pdf_surface_set_metadata (surface, CAIRO_PDF_METADATA_TITLE, _ ("Event report"));
  cairo_pdf_surface_set_metadata (surface, CAIRO_PDF_METADATA_CREATOR, "Dipole " DPL_VERSION);
  cairo_translate (cr, (A4_WIDTH - DPL_EVENT_REPORT_WIDTH) / 2, 0);
  for (; page < n_pages && dpl_job_step (job, (double) page / n_pages, error); page++) {
    dpl_event_report_paint (item, cr, page, n_pages);
    cairo_show_page (cr);
  }
  cairo_surface_finish (surface);

  const cairo_status_t status =
      cairo_status (cr) != CAIRO_STATUS_SUCCESS ? cairo_status (cr) : cairo_surface_status (surface);
  cairo_destroy (cr);
  cairo_surface_destroy (surface);
  if (page < n_pages || (status != CAIRO_STATUS_SUCCESS &&
                         !dpl_fail (error, DPL_ERROR_INVALID, "%s", cairo_status_to_string (status))))
    return NULL;
  return g_byte_array_free_to_bytes (g_steal_pointer (&bytes));
}
