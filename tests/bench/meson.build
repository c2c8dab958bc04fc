subdir('engine')
subdir('window')
