engine_sources += files('beat.c')
foreach part : ['detection', 'waves']
  if fs.exists(part / 'meson.build')
    subdir(part)
  endif
endforeach
