project('dipole', 'c',
  version: '1.0.0',
  license: 'GPL-3.0-or-later',
  meson_version: '>= 1.0.0',
  default_options: ['c_std=c11', 'warning_level=2', 'buildtype=debugoptimized'],
)

cc = meson.get_compiler('c')
fs = import('fs')
gnome = import('gnome')
i18n = import('i18n')
app_id = 'org.dipole.Dipole'

add_project_arguments(
  '-D_GNU_SOURCE',
  '-fno-math-errno',
  cc.get_supported_arguments(
    '-Wcast-qual', '-Wformat=2', '-Wmissing-prototypes', '-Wold-style-definition', '-Wpointer-arith', '-Wshadow',
    '-Wstrict-prototypes', '-Wundef', '-Wvla', '-Wwrite-strings', '-Wno-unused-parameter',
    '-Wno-missing-field-initializers', '-Wno-psabi',
  ),
  language: 'c',
)

config = configuration_data()
config.set_quoted('DPL_VERSION', meson.project_version())
config.set_quoted('DPL_APP_ID', app_id)
config.set_quoted('DPL_LOCALEDIR', get_option('prefix') / get_option('localedir'))
config.set_quoted('GETTEXT_PACKAGE', 'dipole')
configure_file(output: 'config.h', configuration: config)
root_include = include_directories('.')

glib_dep = dependency('gio-unix-2.0', version: '>= 2.74', include_type: 'system')
json_dep = dependency('json-glib-1.0', include_type: 'system')
math_dep = cc.find_library('m')

subdir('engine')
subdir('render')
if get_option('gui')
  subdir('widgets')
endif
subdir('app')
subdir('data')
subdir('po')
install_data('README.md', 'LICENSE', install_dir: get_option('datadir') / 'doc/dipole')
install_subdir('docs', install_dir: get_option('datadir') / 'doc/dipole')
if get_option('tests')
  subdir('tests')
endif
