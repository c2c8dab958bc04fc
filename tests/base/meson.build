engine_tests += files('test-base.c')
