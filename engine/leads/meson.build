solve_torso = executable('solve-torso', 'solve-torso.c', 'conductor.c', 'identities.c', 'torso.c',
  include_directories: root_include,
  dependencies: [glib_dep, math_dep, dependency('gsl', include_type: 'system')],
)
engine_sources += custom_target('field-tables', output: 'field-tables.c', command: solve_torso, capture: true)

engine_sources += gnome.compile_resources('transforms-resource',
  meson.project_source_root() / 'data/transforms/transforms.gresource.xml',
  source_dir: meson.project_source_root() / 'data/transforms',
  c_name: 'dpl_transforms',
)
engine_sources += files('derived.c', 'shape.c', 'transform.c', 'transform-file.c')
engine_sources += files('conductor.c', 'field.c', 'identities.c', 'matrix.c', 'mix.c', 'montage.c', 'population.c',
  'published.c', 'sites.c', 'skin.c', 'small-file.c', 'surface.c', 'torso.c')
