render_sources += files(
  'axes.c', 'bust.c', 'camera.c', 'contours.c', 'curves.c', 'gradient.c', 'key.c', 'labels.c', 'loops.c',
  'loops-picture.c', 'mannequin.c', 'map.c', 'map-marks.c', 'map-picture.c', 'map-scale.c', 'map-series.c', 'planes.c',
  'rest-ball.c', 'scene.c', 'scene-arrange.c', 'scene-cairo.c', 'sheet.c', 'site-wave.c', 'subject.c', 'trail.c',
)

# Only the widgets link these, so the command line needs no OpenGL.
if get_option('gui')
  shader_folder = meson.project_source_root() / 'data' / 'shaders'
  scene_gl_sources = [
    files('scene-gl.c'),
    gnome.compile_resources('space-resources', shader_folder / 'shaders.gresource.xml',
      source_dir: shader_folder, c_name: 'dpl_space'),
  ]
endif
