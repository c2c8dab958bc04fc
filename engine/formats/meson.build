engine_sources += files(
  'counts.c', 'describe.c', 'encoding.c', 'formats.c', 'input.c', 'reader.c',
  'wfdb/annotations.c', 'wfdb/flac.c', 'wfdb/header.c', 'wfdb/packing.c', 'wfdb/read.c', 'wfdb/segment.c',
  'wfdb/signal-file.c',
)
engine_deps += [dependency('flac', include_type: 'system')]
