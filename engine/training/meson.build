engine_sources += files('adaptive.c', 'example.c', 'gather.c', 'report.c', 'segments.c', 'simplex.c', 'training.c')
