engine_sources += files('filter.c', 'fir.c', 'hum.c', 'simd.c', 'smoother.c')
