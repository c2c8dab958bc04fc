engine_tests += files('test-signal-filter.c')
