mutations = executable('test-fuzz-mutations', 'exercise.c', 'test-fuzz-mutations.c',
  c_args: '-DSAMPLES_SCRIPT="@0@"'.format(meson.project_source_root() / 'tests/formats/samples.py'),
  dependencies: engine_dep,
)
test('test-fuzz-mutations', mutations, env: test_env, protocol: 'tap', suite: 'unit', timeout: 300)
