desktop_sources = files('worker.c')
desktop_deps = [widget_dep]

foreach part : ['calibration', 'export', 'remote']
  if fs.exists(part / 'meson.build')
    subdir(part)
  endif
endforeach

desktop_lib = static_library('dipole-desktop', desktop_sources, dependencies: desktop_deps)
desktop_dep = declare_dependency(link_with: desktop_lib, dependencies: desktop_deps)
