subdir('cli')
foreach part : ['telemetry']
  if fs.exists(part / 'meson.build')
    subdir(part)
  endif
endforeach
if get_option('gui') and fs.exists('desktop/meson.build')
  subdir('desktop')
endif
