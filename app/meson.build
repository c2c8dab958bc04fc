subdir('cli')
subdir('telemetry')
if get_option('gui')
  subdir('desktop')
endif
