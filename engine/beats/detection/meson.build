engine_sources += files('classify.c', 'cluster.c', 'constant.c', 'detect.c', 'envelope.c', 'faded.c', 'groups.c', 'labels.c',
  'pacing.c', 'pulse.c', 'readable.c', 'scan.c', 'sequence.c', 'shape.c', 'spikes.c', 'timing.c')
