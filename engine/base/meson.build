engine_sources += files('atomic-file.c', 'error.c', 'job.c', 'number.c', 'process.c', 'stats.c', 'warning.c')
