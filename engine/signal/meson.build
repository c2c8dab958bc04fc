engine_sources += files('filter.c', 'fir.c', 'hum.c', 'resample.c', 'smoother.c')
