engine_sources += files('atomic-file.c', 'error.c', 'job.c', 'number.c', 'stats.c', 'warning.c')
