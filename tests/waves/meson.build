shared_module('cue-probe', 'cue-probe.c', dependencies: engine_dep)
