engine_tests += files('test-waves-delineate.c', 'test-waves-median.c')

# For fit_boundaries.py.
shared_module('cue-probe', 'cue-probe.c', dependencies: engine_dep)
