gui_tests += files('test-gui-remote.c')
