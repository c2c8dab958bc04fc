engine_sources += files('heart.c', 'schedule.c', 'simulator.c', 'synthesis.c', 'truth.c')
