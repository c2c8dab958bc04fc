engine_sources += files('beat.c')
subdir('detection')
subdir('waves')
