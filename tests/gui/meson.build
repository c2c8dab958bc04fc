if not get_option('gui')
  subdir_done()
endif

# GLib tests that drive the real windows through driver.h, each on a display of its own.
gui_tests = []

foreach part : ['calibration', 'export', 'remote']
  if fs.exists(part / 'meson.build')
    subdir(part)
  endif
endforeach

gui_launch = find_program('launch')
driver_dep = declare_dependency(
  link_with: static_library('driver', 'driver.c', dependencies: desktop_dep),
  dependencies: desktop_dep,
)

foreach source : gui_tests
  name = fs.stem(source)
  test(name, gui_launch, args: executable(name, source, dependencies: driver_dep), env: test_env, protocol: 'tap',
    suite: 'gui', timeout: 600)
endforeach
