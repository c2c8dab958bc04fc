engine_sources += files('identities.c', 'matrix.c', 'mix.c', 'montage.c', 'published.c', 'sites.c', 'small-file.c', 'torso.c')
