#include "widgets/space/loops-panel.h"

#include "engine/base/i18n.h"
#include "widgets/space/controls.h"
#include "widgets/space/loops-view.h"
#include "widgets/space/options.h"

struct _DplLoopsPanel {
  DplSpacePanel parent_instance;
};

G_DEFINE_FINAL_TYPE (DplLoopsPanel, dpl_loops_panel, DPL_TYPE_SPACE_PANEL)

const DplLoopsOptions *
dpl_loops_panel_get_options (DplLoopsPanel *self)
{
  return dpl_loops_view_get_options (dpl_space_panel_get_view (DPL_SPACE_PANEL (self)));
}

static void
show_preset (GtkWidget *self, const char *action, GVariant *preset)
{
  dpl_loops_view_glide (dpl_space_panel_get_view (DPL_SPACE_PANEL (self)), g_variant_get_int32 (preset));
}

static GMenu *
make_menu (void)
{
  GMenu *menu = g_menu_new ();

  dpl_menu_add_section (menu, _ ("Oblique view"), "panel.view(0)", _ ("Frontal plane"), "panel.view(1)",
                        _ ("Horizontal plane"), "panel.view(2)", _ ("Left sagittal plane"), "panel.view(3)",
                        _ ("Right sagittal plane"), "panel.view(4)", _ ("Face on to the loop"), "panel.view(5)",
                        NULL);
  dpl_menu_add_section (menu, _ ("Median beat"), "model.show-median", _ ("Overlay single beats"), "panel.beats",
                        _ ("Overlay other recordings"), "panel.others", NULL);
  dpl_menu_add_section (menu, _ ("Gradient and QRS-T angle"), "panel.gradient", _ ("Time dots"), "panel.time-dots",
                        _ ("Torso"), "panel.torso", NULL);
  return menu;
}

GtkWidget *
dpl_loops_panel_new (DplViewModel *model)
{
  DplSpacePanel *self = g_object_new (DPL_TYPE_LOOPS_PANEL, NULL);
  GtkBox *toolbar = dpl_space_panel_fill (self, model, dpl_loops_view_new (model), _ ("Loops"));

  gtk_box_append (toolbar, dpl_control_new_loop_choice ());
  gtk_box_append (toolbar,
                  dpl_control_new_toggle ("panel.rest-ball", _ ("Rest ball"), NULL, _ ("Fly in to the rest ball")));
  gtk_box_append (toolbar, dpl_control_new_menu (make_menu (), _ ("Loop options")));
  gtk_box_append (toolbar, dpl_control_new_toggle ("win.enlarge-loops", NULL, "view-fullscreen-symbolic",
                                                   _ ("Enlarge the loops")));
  return GTK_WIDGET (self);
}

static void
dpl_loops_panel_class_init (DplLoopsPanelClass *klass)
{
  dpl_space_panel_class_install_options (DPL_SPACE_PANEL_CLASS (klass), dpl_options_install_loops);
  gtk_widget_class_install_action (GTK_WIDGET_CLASS (klass), "panel.view", "i", show_preset);
}

static void
dpl_loops_panel_init (DplLoopsPanel *self)
{
}
