engine_tests += files('test-telemetry-detector.c')
render_tests += files('test-telemetry-notes.c')
script_tests += files('test-telemetry-centre.py', 'test-telemetry-chain.py', 'test-telemetry-web.py')
