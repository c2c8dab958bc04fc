#include "render/charts/strips-notes.h"

#define MOST_IN_VIEW 2
#define MOST_CHARACTERS 30

static void
draw_note (cairo_t *cr, const DplStyle *style, const DplTimeAxis *axis, double time_s, const char *text)
{
  const double x = dpl_time_axis_get_x (axis, time_s);

  dpl_line_draw_rule (cr, style, x, axis->rect.y, x, axis->rect.y + axis->rect.height,
                      (DplPen){ style->bad, style->line, DPL_DASH_LONG });
  /* Before the line and under the boundaries' handles, so that a cursor on it leaves the words clear. */
  dpl_plot_draw_tag (
      cr, style, x, axis->rect.y + 0.7 * style->font_size, text, style->bad,
      (DplRect){ axis->rect.x, axis->rect.y, x - axis->rect.x - style->font_size / 4, axis->rect.height });
}

void
dpl_strips_draw_notes (cairo_t *cr, const DplStyle *style, const DplStripsPage *page, const DplRecording *recording)
{
  const DplAnnotation *notes[MOST_IN_VIEW];
  guint n_notes = 0;

  for (guint i = 0; i < recording->annotations->len; i++) {
    const DplAnnotation *note = &g_array_index (recording->annotations, DplAnnotation, i);

    if (note->time_s > page->axis.period.end_s)
      break;
    /* A note at the very start is about the whole file. */
    if (note->symbol != '"' || note->text == NULL || note->time_s <= 0 || note->time_s < page->axis.period.start_s)
      continue;
    if (n_notes == MOST_IN_VIEW)
      return;
    notes[n_notes++] = note;
  }
  for (guint i = 0; i < n_notes; i++) {
    g_autofree char *whole = g_strdelimit (g_utf8_make_valid (notes[i]->text, -1), "\r\n", ' ');
    const glong length = g_utf8_strlen (whole, -1);
    g_autofree char *start = g_utf8_substring (whole, 0, MIN (length, MOST_CHARACTERS)),
                    *text = g_strconcat (start, length > MOST_CHARACTERS ? "…" : NULL, NULL);

    draw_note (cr, style, &page->axis, notes[i]->time_s, text);
  }
}
