#include "app/desktop/export/work.h"

#include "widgets/canvas.h"

#include <string.h>

DplFigureWork *
dpl_figure_work_new (const DplFigureOptions *options, GPtrArray *results)
{
  DplFigureWork *work = g_new0 (DplFigureWork, 1);

  work->options = dpl_figure_options_copy (options);
  work->results = results;
  return work;
}

void
dpl_figure_work_free (gpointer data)
{
  g_autofree DplFigureWork *work = data;

  dpl_figure_options_free (work->options);
  g_ptr_array_unref (work->results);
  g_free (work->path);
  g_clear_pointer (&work->figure, dpl_figure_free);
  g_clear_object (&work->picture);
}

gboolean
dpl_figure_work_draw (gpointer data, const DplJob *job, GError **error)
{
  DplFigureWork *work = data;
  const DplFigure *figure = work->figure = dpl_figure_new (work->options, work->results, NULL, error);

  if (figure == NULL || !dpl_job_step (job, 0.2, error))
    return FALSE;
  work->page = MIN (work->page, figure->n_pages - 1);

  const double dpi = work->most_width > 0
                         ? 72 * fmin (work->most_width / figure->width, work->most_height / figure->height)
                         : dpl_figure_options_get_number (work->options, "dpi");
  cairo_surface_t *pixels = dpl_figure_rasterise (figure, (int) work->page, dpi, error);
  if (pixels == NULL)
    return FALSE;
  work->picture = dpl_texture_from_surface (pixels);
  return TRUE;
}

char *
dpl_figure_dup_data_path (const char *figure_path)
{
  /* The longer name keeps clear of a recording that the figure is named after. */
  return g_strdup_printf ("%.*s-data.csv", (int) (strrchr (figure_path, '.') - figure_path), figure_path);
}

gboolean
dpl_figure_work_save (gpointer data, const DplJob *job, GError **error)
{
  DplFigureWork *work = data;

  work->figure = dpl_figure_new (work->options, work->results, NULL, error);
  if (work->figure == NULL || !dpl_job_step (job, 0, error))
    return FALSE;
  if (work->with_data) {
    g_autofree char *path = dpl_figure_dup_data_path (work->path);

    if (!dpl_figure_save_data (work->figure, path, error))
      return FALSE;
  }
  return work->n_frames > 0 ? dpl_figure_save_frames (work->figure, work->path, work->n_frames, job, error)
                            : dpl_figure_save (work->figure, work->path, error);
}
