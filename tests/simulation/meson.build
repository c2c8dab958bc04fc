engine_tests += files('test-simulation.c')
script_tests += files('test_simulate.py')
