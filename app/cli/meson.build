cli_sources = files('command.c', 'lead-list.c', 'main.c', 'options.c', 'output.c')
table = ''
foreach command : ['info', 'convert', 'detect', 'beats', 'analyse', 'events', 'derive', 'train', 'map', 'figure',
                   'calibrate', 'gradient', 'receive', 'play-units', 'simulate']
  cli_sources += files('commands' / command + '.c')
  table += 'COMMAND (' + command.underscorify() + ') '
endforeach
configure_file(output: 'command-table.h', configuration: {'DPL_COMMANDS(COMMAND)': table})

cli = executable('dipole-cli', cli_sources, dependencies: render_dep, install: true)
