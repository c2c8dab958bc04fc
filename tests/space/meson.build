space_fixture = declare_dependency(
  link_with: static_library('space-fixture', 'fixture.c', dependencies: render_dep),
  dependencies: render_dep,
)

# Fontconfig keeps memory until the process ends.
font_env = test_env
font_env.set('LSAN_OPTIONS', 'suppressions=' + meson.project_source_root() / 'tests/gui/leaks.supp')

foreach name : ['test-space-scene', 'test-space-loops', 'test-space-maps', 'test-space-paper']
  test(name, executable(name, name + '.c', dependencies: space_fixture), env: font_env, protocol: 'tap',
    suite: 'unit', timeout: 300)
endforeach

if get_option('gui')
  # Mesa keeps memory until the process ends, and unloads itself before LeakSanitizer can see whose it is.
  mesa_env = test_env
  mesa_env.set('LSAN_OPTIONS', 'detect_leaks=0')
  test('test-space-gl', executable('test-space-gl', 'test-space-gl.c', dependencies: [space_fixture, widget_dep]),
    env: mesa_env, protocol: 'tap', suite: 'unit', timeout: 300)

  test('test-space-views', find_program('../gui/launch'),
    args: executable('test-space-views', 'test-space-views.c', dependencies: [space_fixture, widget_dep]),
    env: test_env, protocol: 'tap', suite: 'gui', timeout: 600)
endif
