engine_sources += files(
  'analysis.c', 'edited-recording.c', 'result.c', 'settings.c', 'study.c', 'study-json.c', 'study-open.c',
  'pipeline/beat-table.c', 'pipeline/corrections.c', 'pipeline/groups.c', 'pipeline/passes.c', 'pipeline/plan.c',
  'pipeline/summary.c',
)
foreach part : ['trend', 'maps']
  if fs.exists(part / 'meson.build')
    subdir(part)
  endif
endforeach
