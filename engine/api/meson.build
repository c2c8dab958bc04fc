libdipole = shared_library('dipole', 'dipole.c',
  dependencies: engine_dep,
  gnu_symbol_visibility: 'hidden',
  link_args: '-Wl,--exclude-libs,ALL',
  version: '1.0.0',
  install: true,
)
install_headers('dipole.h')
import('pkgconfig').generate(
  name: 'dipole',
  description: 'Vectorcardiography: open an ECG, analyse it and derive leads',
  libraries: ['-L${libdir}', '-ldipole'],
)
