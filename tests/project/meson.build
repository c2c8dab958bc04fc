if python.found()
  test('test_lint', python, args: files('test_lint.py'), env: test_env, protocol: 'tap', suite: 'lint', timeout: 1200)
endif
