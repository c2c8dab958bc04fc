engine_sources += files('estimate.c', 'serial.c', 'series.c', 'trend.c')
