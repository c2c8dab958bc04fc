render_sources += files('dials.c', 'placement.c', 'verification.c')
