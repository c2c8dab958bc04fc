#include "widgets/space/serial-loops-view.h"

#include "engine/base/i18n.h"
#include "widgets/space/controls.h"
#include "widgets/space/options.h"
#include "widgets/space/planes-view.h"

struct _DplSerialLoopsView {
  DplSpacePanel parent_instance;
};

G_DEFINE_FINAL_TYPE (DplSerialLoopsView, dpl_serial_loops_view, DPL_TYPE_SPACE_PANEL)

GtkWidget *
dpl_serial_loops_view_new (DplViewModel *model)
{
  DplSpacePanel *self = g_object_new (DPL_TYPE_SERIAL_LOOPS_VIEW, NULL);
  GtkWidget *planes =
      g_object_new (DPL_TYPE_PLANES_VIEW, "model", model, "serial", TRUE, "height-request", 200, NULL);
  GtkBox *toolbar = dpl_space_panel_fill (self, model, planes, _ ("Serial loops"));
  GMenu *menu = g_menu_new ();

  gtk_accessible_update_property (GTK_ACCESSIBLE (planes), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                  _ ("Loops of all the recordings"), -1);
  dpl_menu_add_section (menu, _ ("Sagittal plane from the right"), "panel.right-sagittal", NULL);
  gtk_box_append (toolbar, dpl_control_new_loop_choice ());
  gtk_box_append (toolbar, dpl_control_new_menu (menu, _ ("Serial loop options")));
  return GTK_WIDGET (self);
}

static void
dpl_serial_loops_view_class_init (DplSerialLoopsViewClass *klass)
{
  dpl_space_panel_class_install_options (DPL_SPACE_PANEL_CLASS (klass), dpl_options_install_serial);
}

static void
dpl_serial_loops_view_init (DplSerialLoopsView *self)
{
}
