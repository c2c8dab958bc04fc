#include "render/figures/report-text.h"

#include "engine/base/i18n.h"
#include "render/charts/rhythm.h"
#include "render/space/subject.h"

#include <string.h>

#define N_COLUMNS 3
#define GUTTER_MM 8.0
#define TEXT_SCALE 0.9
#define LINE_EMS 1.22
#define MOST_EVENTS_OF_A_KIND 20

typedef struct {
  DplFigure *figure;
  DplRect body;
  double width; /* of a column */
  double line;
  guint column;
  double y;
} Flow;

/* Moves on to the next column, or page, unless `n_lines` more fit. Returns the column's left edge. */
static double
make_room (Flow *flow, double n_lines)
{
  if (flow->y + n_lines * flow->line > flow->body.y + flow->body.height) {
    flow->y = flow->body.y;
    flow->column = (flow->column + 1) % N_COLUMNS;
    flow->figure->n_pages += flow->column == 0;
  }
  return flow->body.x + flow->column * (flow->width + GUTTER_MM * flow->figure->style.mm);
}

static double
measure_width (const Flow *flow, const char *text)
{
  return dpl_text_measure (NULL, &flow->figure->style, 0, 0, text, (DplText){ .scale = TEXT_SCALE }).width;
}

static void
add_heading (Flow *flow, const char *text)
{
  if (flow->y > flow->body.y)
    flow->y += flow->line * 0.7;

  const double x = make_room (flow, 3.5);
  dpl_figure_place_text (flow->figure, flow->figure->n_pages - 1, x, flow->y, text,
                         (DplText){ .bold = TRUE, .max_width = flow->width });
  dpl_figure_place_rule (flow->figure, flow->figure->n_pages - 1, x, flow->y + 1.1 * flow->line, flow->width);
  flow->y += 1.3 * flow->line;
}

static void
add_line (Flow *flow, const char *text, double anchor)
{
  const double x = make_room (flow, 1);

  dpl_figure_place_text (flow->figure, flow->figure->n_pages - 1, x + anchor * flow->width, flow->y, text,
                         (DplText){ anchor, .scale = TEXT_SCALE });
  flow->y += flow->line;
}

/* Breaks at spaces, or inside a word that is wider than the column, so that a paragraph can run on to the next. */
static void
add_paragraph (Flow *flow, const char *text, double anchor)
{
  g_autofree char *valid = g_utf8_make_valid (text, -1);

  for (const char *start = valid; *start != '\0';) {
    const char *end = start, *space = NULL;

    for (; *end != '\0' && *end != '\n'; end = g_utf8_next_char (end)) {
      g_autofree char *tried = g_strndup (start, (gsize) (g_utf8_next_char (end) - start));

      if (*end == ' ')
        space = end;
      if (end > start && measure_width (flow, tried) > flow->width) {
        end = space != NULL ? space : end;
        break;
      }
    }
    g_autofree char *line = g_strndup (start, (gsize) (end - start));
    add_line (flow, line, anchor);
    start = end + (*end == ' ' || *end == '\n');
  }
}

/* The value goes beside its label, or under it if there is no room. */
static void
add_fact (Flow *flow, const char *label, const char *value)
{
  const gboolean beside = measure_width (flow, label) + measure_width (flow, value) + flow->line <= flow->width;
  const double x = make_room (flow, beside ? 1 : 2);

  dpl_figure_place_text (
      flow->figure, flow->figure->n_pages - 1, x, flow->y, label,
      (DplText){ .scale = TEXT_SCALE, .colour = &flow->figure->style.dim_text, .max_width = flow->width });
  if (beside) {
    add_line (flow, value, 1);
  } else {
    flow->y += flow->line;
    add_paragraph (flow, value, 1);
  }
}

char *
dpl_report_format_measure (const DplResult *result, const DplMeasure *measure)
{
  const double *values = dpl_measurements_get_values (result->measurements, measure);
  g_autoptr (GString) text = g_string_new (NULL);

  for (guint i = 0; i < dpl_measure_count_values (measure); i++) {
    g_autofree char *number = dpl_text_from_number (values[i], measure->decimals);

    if (measure->kind == DPL_VALUES_LEADS && isfinite (values[i]))
      g_string_append_printf (text, "%s%s\u00a0%s", text->len > 0 ? "; " : "",
                              dpl_measure_get_value_name (measure, i), number);
    else if (isfinite (values[0]))
      g_string_append_printf (text, "%s%s", i > 0 ? "; " : "", number);
  }
  if (text->len == 0)
    return dpl_text_from_number (NAN, 0);
  if (measure->unit == NULL)
    return g_strdup (text->str);
  return g_strconcat (text->str, g_str_equal (measure->unit, "°") ? "" : "\u00a0", _ (measure->unit), NULL);
}

static void
add_measurements (Flow *flow, const DplResult *result)
{
  guint n_measures;
  const DplMeasure *measures = dpl_measures_list (&n_measures);

  for (DplSection section = 0; section < DPL_N_SECTIONS; section++) {
    gboolean headed = FALSE;

    for (const DplMeasure *measure = measures; measure < measures + n_measures; measure++) {
      g_autofree char *value = measure->section == section ? dpl_report_format_measure (result, measure) : NULL;

      if (value == NULL || (section != DPL_SECTION_MAIN && strpbrk (value, G_CSET_DIGITS) == NULL))
        continue;
      if (!headed)
        add_heading (flow, dpl_section_get_label (section));
      headed = TRUE;
      add_fact (flow, _ (measure->label), value);
    }
  }
}

static void
add_method (Flow *flow, const DplResult *result)
{
  const DplSubject subject = dpl_subject_from_median (result);
  g_autofree char *from = dpl_text_from_time (result->period.start_s, 1),
                  *to = dpl_text_from_time (result->period.end_s, 1);
  g_autofree char *period = g_strdup_printf (_ ("%s to %s"), from, to);
  g_autofree char *file = g_strdup_printf ("%s, %g Hz", result->recording->format, result->recording->rate_hz);
  g_autofree char *basis = dpl_result_describe_basis (result);
  g_autofree char *corrections = g_strdup_printf ("%u", result->study->corrections->len);
  g_autofree char *settings = dpl_settings_to_shown_flags (&result->study->settings, !flow->figure->style.identify);

  add_heading (flow, _ ("Recording and method"));
  add_fact (flow, _ ("File"), file);
  add_fact (flow, _ ("Analysed"), period);
  if (result->median != NULL) {
    g_autofree char *beat = dpl_subject_describe_beat (&subject);

    add_fact (flow, _ ("Measured on"), beat);
    add_fact (flow, _ ("Zero"), result->zero == DPL_ZERO_TP ? _ ("T-P segment") : _ ("Rest ball"));
  }
  if (dpl_montage_has (&result->montage, DPL_LEADS_XYZ)) {
    g_autofree char *xyz = dpl_subject_describe_xyz (result);

    add_fact (flow, _ ("Vectors"), xyz);
  }
  if (basis != NULL)
    add_fact (flow, _ ("Eigenvalues"), basis);
  if (*settings != '\0')
    add_fact (flow, _ ("Settings"), settings);
  if (result->study->swap_arms)
    add_fact (flow, _ ("Arm electrodes"), _ ("Swapped back by the reviewer"));
  add_fact (flow, _ ("Reviewer’s corrections"), corrections);
  if (result->median != NULL && result->median->xyz != NULL)
    add_paragraph (flow,
                   _ ("Vectors are X (left); Y (down); Z (back). Rotations are frontal; horizontal; sagittal."), 0);
}

/* Kind by kind, the gravest first. */
static void
add_events (Flow *flow, const GArray *events)
{
  for (DplEventKind kind = 0; kind < DPL_N_EVENT_KINDS; kind++) {
    guint n = 0;

    for (guint i = 0; i < events->len; i++) {
      const DplEvent *event = &g_array_index (events, DplEvent, i);

      if (event->kind != kind || n++ >= MOST_EVENTS_OF_A_KIND)
        continue;

      g_autofree char *text = dpl_rhythm_describe_event (event);
      if (n == 1)
        add_heading (flow, dpl_event_kind_get_label (kind));
      add_paragraph (flow, text, 0);
    }
    if (n > MOST_EVENTS_OF_A_KIND) {
      const guint n_more = n - MOST_EVENTS_OF_A_KIND;
      g_autofree char *more = g_strdup_printf (dpl_ngettext ("And %u more.", "And %u more.", n_more), n_more);

      add_paragraph (flow, more, 0);
    }
  }
}

void
dpl_report_lay_out_text (DplFigure *figure, const DplResult *result, DplRect body)
{
  const DplStyle *style = &figure->style;
  Flow flow = {
    figure, body,  (body.width - (N_COLUMNS - 1) * GUTTER_MM * style->mm) / N_COLUMNS, LINE_EMS * style->font_size,
    0,      body.y
  };
  g_autoptr (GArray) facts = dpl_rhythm_list_facts (result);

  figure->n_pages++;
  if (result->study->notes != NULL && *result->study->notes != '\0') {
    add_heading (&flow, _ ("Reviewer’s notes"));
    add_paragraph (&flow,
                   style->identify ? result->study->notes : _ ("Left out, as they may identify the patient."), 0);
  }
  for (guint i = 0; i < result->warnings->len; i++) {
    if (i == 0)
      add_heading (&flow, _ ("Warnings"));
    add_paragraph (&flow, ((const DplWarning *) result->warnings->pdata[i])->message, 0);
    flow.y += flow.line / 3;
  }
  add_method (&flow, result);
  add_measurements (&flow, result);
  add_heading (&flow, _ ("Rhythm"));
  for (guint i = 0; i < facts->len; i++)
    add_fact (&flow, g_array_index (facts, DplFact, i).label, g_array_index (facts, DplFact, i).value);
  add_events (&flow, result->events);
}
