desktop_sources += files('feed.c', 'parts.c', 'step-gradients.c', 'step-monitor.c', 'step-patient.c', 'step-placement.c',
  'step-signals.c', 'step-verify.c', 'storage.c', 'units.c', 'window.c')
