engine_sources += files('conditioner.c', 'live-detector.c', 'recorder-settings.c', 'replay.c', 'triggers.c')
