engine_sources += files('band.c', 'calibration.c', 'calibration-file.c', 'contact.c', 'fit.c', 'gradient.c', 'patches.c',
  'regression.c', 'resemblance.c', 'simulated.c', 'sums.c', 'wired.c')
