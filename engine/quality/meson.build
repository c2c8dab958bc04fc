engine_sources += files('arms.c', 'beat-checks.c', 'lead-checks.c', 'names.c')
