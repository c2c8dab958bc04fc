executable('bench-session', 'bench-session.c', dependencies: engine_dep)
