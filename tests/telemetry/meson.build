engine_tests += files('test-telemetry-detector.c')
