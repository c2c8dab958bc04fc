engine_sources += files('settings.c')
foreach part : ['trend', 'maps']
  if fs.exists(part / 'meson.build')
    subdir(part)
  endif
endforeach
