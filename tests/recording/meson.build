engine_tests += files('test-recording.c')
