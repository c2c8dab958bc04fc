engine_sources += files('spikes.c')
