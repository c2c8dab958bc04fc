engine_sources += files('kind.c', 'mapper.c')
