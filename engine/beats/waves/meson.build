engine_sources += files(
  'atria.c',
  'boundaries.c',
  'boundary-weights.c',
  'cues.c',
  'delineate.c',
  'median.c',
  'members.c',
  'pattern.c',
  'source.c',
  'stack.c',
  'sweep.c',
  'template.c',
)
