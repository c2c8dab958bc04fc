#include "engine/formats/runs.h"

#include "engine/formats/counts.h"

/* The first run that ends after `sample`. */
static guint
find_run (const GArray *runs, gint64 sample)
{
  guint low = 0, high = runs->len;

  while (low < high) {
    const guint middle = low + (high - low) / 2;
    const DplRun *run = &g_array_index (runs, DplRun, middle);

    if (run->start + run->length <= sample)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

gboolean
dpl_runs_read (const GArray *runs, DplStoredFunc read, gconstpointer source, const guint *channels,
               guint n_channels, DplSpan span, float *const *rows, GError **error)
{
  g_autofree float **moved = g_new (float *, n_channels);
  gint64 done = span.start;

  for (guint i = find_run (runs, span.start); done < span.end; i++) {
    const DplRun run = i < runs->len ? g_array_index (runs, DplRun, i) : (DplRun){ .start = span.end };
    const DplSpan part = { CLAMP (run.start, done, span.end), MIN (run.start + run.length, span.end) };
    const DplSpan stored = { part.start - run.start + run.stored, part.end - run.start + run.stored };

    for (guint k = 0; k < n_channels; k++) {
      dpl_fill_gap (rows[k] + (done - span.start), part.start - done);
      moved[k] = rows[k] + (part.start - span.start);
    }
    if (dpl_span_length (part) > 0 && !read (source, channels, n_channels, stored, moved, error))
      return FALSE;
    done = part.end;
  }
  return TRUE;
}

gint64
dpl_runs_get_length (const GArray *runs)
{
  const DplRun last = runs->len > 0 ? g_array_index (runs, DplRun, runs->len - 1) : (DplRun){ 0 };

  return last.start + last.length;
}
