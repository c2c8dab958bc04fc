foreach script : ['test_detection.py', 'test_boundaries.py', 'test_synthesis.py']
  if fs.exists(script)
    data_tests += files(script)
  endif
endforeach
data_tests += files('test_acceptance.py')
