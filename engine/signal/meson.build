engine_sources += files('filter.c', 'fir.c', 'hum.c', 'resample.c', 'simd.c', 'smoother.c')
