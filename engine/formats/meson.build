engine_sources += files(
  'counts.c', 'describe.c', 'encoding.c', 'formats.c', 'input.c', 'memory.c', 'reader.c', 'runs.c', 'search.c',
  'hdf5-util.c', 'write.c', 'writer.c',
  'hdf5/array.c', 'hdf5/slab.c', 'hdf5/study-read.c', 'hdf5/study-write.c',
  'text/cells.c', 'text/clock.c', 'text/dialect.c', 'text/headings.c', 'text/layout.c', 'text/lines.c', 'text/read.c',
  'text/rows.c', 'text/write.c',
  'wfdb/annotations.c', 'wfdb/flac.c', 'wfdb/header.c', 'wfdb/packing.c', 'wfdb/read.c', 'wfdb/segment.c',
  'wfdb/signal-file.c',
  'xml/document.c', 'xml/muse.c',
)
engine_deps += [
  dependency('flac', include_type: 'system'),
  dependency('libxml-2.0', include_type: 'system'),
  dependency('zlib', include_type: 'system'),
]
