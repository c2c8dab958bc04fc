engine_tests += files('test-rhythm-rules.c', 'test-rhythm-signals.c')
