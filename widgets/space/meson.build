widget_sources += files(
  'controls.c', 'loops-input.c', 'loops-panel.c', 'loops-view.c', 'map-page.c', 'map-view.c', 'options.c', 'panel.c',
  'planes-view.c', 'serial-loops-view.c', 'site-view.c', 'subject.c',
)
widget_sources += scene_gl_sources
