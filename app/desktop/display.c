#include "app/desktop/display.h"

#include <epoxy/gl.h>
#include <gtk/gtk.h>
#include <string.h>

static gboolean
has_hardware_gl (GdkDisplay *display)
{
  static const char *const software[] = { "llvmpipe", "softpipe", "SWR", "Software Rasterizer", "SwiftShader" };
  g_autoptr (GdkGLContext) context = gdk_display_create_gl_context (display, NULL);

  if (context == NULL || !gdk_gl_context_realize (context, NULL))
    return FALSE;

  gdk_gl_context_make_current (context);
  const char *renderer = gdk_gl_context_get_current () != NULL ? (const char *) glGetString (GL_RENDERER) : NULL;
  gboolean hardware = renderer != NULL;
  for (gsize i = 0; hardware && i < G_N_ELEMENTS (software); i++)
    hardware = strstr (renderer, software[i]) == NULL;
  gdk_gl_context_clear_current ();
  return hardware;
}

gboolean
dpl_display_open (void)
{
  const gboolean chosen = g_getenv ("GSK_RENDERER") != NULL;

  /* The variable is added now, as the environment must not grow once GTK has started its threads. */
  g_setenv ("GSK_RENDERER", "cairo", FALSE);
  if (!gtk_init_check () || gdk_display_get_default () == NULL)
    return FALSE;
  if (!chosen && has_hardware_gl (gdk_display_get_default ()))
    g_setenv ("GSK_RENDERER", "gl", TRUE);
  return TRUE;
}
