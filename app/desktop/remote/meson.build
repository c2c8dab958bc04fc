desktop_sources += files(
  'case.c',
  'event-map.c',
  'event-page.c',
  'fhir.c',
  'inbox.c',
  'marks.c',
  'output.c',
  'parts.c',
  'recorder-page.c',
  'report.c',
  'review-panel.c',
  'scope.c',
  'session.c',
  'settings-form.c',
  'sign-in.c',
  'window.c',
)
desktop_deps += telemetry_dep
