render_sources = files('style.c', 'text.c')
render_deps = [engine_dep, dependency('pangocairo', include_type: 'system')]

foreach topic : ['charts', 'space', 'figures', 'patch']
  if fs.exists(topic / 'meson.build')
    subdir(topic)
  endif
endforeach

render_lib = static_library('dipole-render', render_sources, dependencies: render_deps)
render_dep = declare_dependency(link_with: render_lib, dependencies: render_deps)
