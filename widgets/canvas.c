#include "widgets/canvas.h"

#include <adwaita.h>

typedef struct {
  DplViewModel *model;
  DplStyle style;
  GdkTexture *picture;
} DplCanvasPrivate;

G_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE (DplCanvas, dpl_canvas, GTK_TYPE_WIDGET)

typedef enum { PROP_MODEL = 1 } Property;

DplViewModel *
dpl_canvas_get_model (DplCanvas *self)
{
  const DplCanvasPrivate *priv = dpl_canvas_get_instance_private (self);

  return priv->model;
}

const DplStyle *
dpl_canvas_get_style (DplCanvas *self)
{
  const DplCanvasPrivate *priv = dpl_canvas_get_instance_private (self);

  return &priv->style;
}

DplRect
dpl_canvas_get_area (DplCanvas *self)
{
  return (DplRect){ 0, 0, gtk_widget_get_width (GTK_WIDGET (self)), gtk_widget_get_height (GTK_WIDGET (self)) };
}

void
dpl_canvas_invalidate (DplCanvas *self)
{
  DplCanvasPrivate *priv = dpl_canvas_get_instance_private (self);

  g_clear_object (&priv->picture);
  gtk_widget_queue_draw (GTK_WIDGET (self));
}

GdkTexture *
dpl_texture_from_surface (cairo_surface_t *surface)
{
  const int width = cairo_image_surface_get_width (surface), height = cairo_image_surface_get_height (surface);
  const gsize stride = (gsize) cairo_image_surface_get_stride (surface);

  cairo_surface_flush (surface);
  g_autoptr (GBytes) pixels =
      g_bytes_new_with_free_func (cairo_image_surface_get_data (surface), stride * (gsize) height,
                                  (GDestroyNotify) cairo_surface_destroy, surface);
  return gdk_memory_texture_new (width, height, GDK_MEMORY_DEFAULT, pixels, stride);
}

static GdkTexture *
paint_picture (DplCanvas *self, int width, int height, int scale)
{
  const DplStyle *style = dpl_canvas_get_style (self);
  cairo_surface_t *surface = cairo_image_surface_create (CAIRO_FORMAT_ARGB32, width, height);

  cairo_surface_set_device_scale (surface, scale, scale);
  cairo_t *cr = cairo_create (surface);
  dpl_set_colour (cr, style->background);
  cairo_paint (cr);
  DPL_CANVAS_GET_CLASS (self)->paint (self, cr, style, dpl_canvas_get_area (self));
  cairo_destroy (cr);
  return dpl_texture_from_surface (surface);
}

static void
snapshot_canvas (GtkWidget *widget, GtkSnapshot *snapshot)
{
  DplCanvas *self = DPL_CANVAS (widget);
  DplCanvasPrivate *priv = dpl_canvas_get_instance_private (self);
  const DplRect area = dpl_canvas_get_area (self);
  const graphene_rect_t bounds = GRAPHENE_RECT_INIT (0, 0, (float) area.width, (float) area.height);
  const int scale = gtk_widget_get_scale_factor (widget);
  const int width = (int) area.width * scale, height = (int) area.height * scale;

  if (width <= 0 || height <= 0)
    return;
  if (priv->picture == NULL || gdk_texture_get_width (priv->picture) != width ||
      gdk_texture_get_height (priv->picture) != height) {
    g_clear_object (&priv->picture);
    priv->picture = paint_picture (self, width, height, scale);
  }
  gtk_snapshot_append_texture (snapshot, priv->picture, &bounds);
  if (DPL_CANVAS_GET_CLASS (self)->paint_overlay != NULL) {
    cairo_t *cr = gtk_snapshot_append_cairo (snapshot, &bounds);

    DPL_CANVAS_GET_CLASS (self)->paint_overlay (self, cr, &priv->style, area);
    cairo_destroy (cr);
  }
  GTK_WIDGET_CLASS (dpl_canvas_parent_class)->snapshot (widget, snapshot);
}

static void
on_result_changed (DplCanvas *self)
{
  if (DPL_CANVAS_GET_CLASS (self)->result_changed != NULL)
    DPL_CANVAS_GET_CLASS (self)->result_changed (self);
  dpl_canvas_invalidate (self);
}

static void
on_selection_changed (DplCanvas *self)
{
  if (DPL_CANVAS_GET_CLASS (self)->selection_changed != NULL)
    DPL_CANVAS_GET_CLASS (self)->selection_changed (self);
  gtk_widget_queue_draw (GTK_WIDGET (self));
}

static void
on_period_changed (DplCanvas *self)
{
  if (DPL_CANVAS_GET_CLASS (self)->period_changed != NULL) {
    DPL_CANVAS_GET_CLASS (self)->period_changed (self);
    gtk_widget_queue_draw (GTK_WIDGET (self));
  }
}

static void
on_theme_changed (DplCanvas *self)
{
  DplCanvasPrivate *priv = dpl_canvas_get_instance_private (self);

  dpl_style_init_screen (&priv->style, adw_style_manager_get_dark (adw_style_manager_get_default ()));
  dpl_canvas_invalidate (self);
}

static void
set_property (GObject *object, guint id, const GValue *value, GParamSpec *spec)
{
  DplCanvasPrivate *priv = dpl_canvas_get_instance_private (DPL_CANVAS (object));

  priv->model = g_value_dup_object (value);
  if (priv->model == NULL)
    return;
  g_signal_connect_object (priv->model, "result-changed", G_CALLBACK (on_result_changed), object,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (priv->model, "selection-changed", G_CALLBACK (on_selection_changed), object,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (priv->model, "period-changed", G_CALLBACK (on_period_changed), object,
                           G_CONNECT_SWAPPED);
}

static void
finalize (GObject *object)
{
  DplCanvasPrivate *priv = dpl_canvas_get_instance_private (DPL_CANVAS (object));

  g_clear_object (&priv->model);
  g_clear_object (&priv->picture);
  G_OBJECT_CLASS (dpl_canvas_parent_class)->finalize (object);
}

static void
dpl_canvas_class_init (DplCanvasClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  object_class->set_property = set_property;
  object_class->finalize = finalize;
  widget_class->snapshot = snapshot_canvas;
  g_object_class_install_property (
      object_class, PROP_MODEL,
      g_param_spec_object ("model", NULL, NULL, DPL_TYPE_VIEW_MODEL, G_PARAM_WRITABLE | G_PARAM_CONSTRUCT_ONLY));
  gtk_widget_class_set_css_name (widget_class, "canvas");
  gtk_widget_class_set_accessible_role (widget_class, GTK_ACCESSIBLE_ROLE_IMG);
}

static void
dpl_canvas_init (DplCanvas *self)
{
  gtk_widget_set_focusable (GTK_WIDGET (self), TRUE);
  gtk_widget_set_overflow (GTK_WIDGET (self), GTK_OVERFLOW_HIDDEN);
  g_signal_connect_object (adw_style_manager_get_default (), "notify::dark", G_CALLBACK (on_theme_changed), self,
                           G_CONNECT_SWAPPED);
  on_theme_changed (self);
}
