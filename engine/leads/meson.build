solve_torso = executable('solve-torso', 'solve-torso.c', 'conductor.c', 'identities.c', 'torso.c',
  include_directories: root_include,
  dependencies: [glib_dep, math_dep, dependency('gsl', include_type: 'system')],
)
engine_sources += custom_target('field-tables', output: 'field-tables.c', command: solve_torso, capture: true)

engine_sources += files('conductor.c', 'field.c', 'identities.c', 'matrix.c', 'mix.c', 'montage.c', 'population.c',
  'published.c', 'sites.c', 'skin.c', 'small-file.c', 'surface.c', 'torso.c')
