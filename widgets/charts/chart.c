#include "widgets/charts/chart.h"

#include "widgets/charts/controls.h"

struct _DplChart {
  DplCanvas parent_instance;
  DplChartFunc paint;
  gpointer user_data;
};

G_DEFINE_FINAL_TYPE (DplChart, dpl_chart, DPL_TYPE_CANVAS)

GtkWidget *
dpl_chart_new (DplViewModel *model, const char *label, DplChartFunc paint, gpointer user_data)
{
  DplChart *self = g_object_new (DPL_TYPE_CHART, "model", model, "focusable", FALSE, NULL);

  self->paint = paint;
  self->user_data = user_data;
  dpl_control_set_name (GTK_WIDGET (self), label);
  return GTK_WIDGET (self);
}

static void
paint_chart (DplCanvas *canvas, cairo_t *cr, const DplStyle *style, DplRect area)
{
  DplChart *self = DPL_CHART (canvas);
  DplResult *result = dpl_view_model_get_result (dpl_canvas_get_model (canvas));

  if (result != NULL)
    self->paint (self, cr, style, area, result, self->user_data);
}

static void
dpl_chart_class_init (DplChartClass *klass)
{
  DPL_CANVAS_CLASS (klass)->paint = paint_chart;
}

static void
dpl_chart_init (DplChart *self)
{
}
