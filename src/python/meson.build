python = import('python').find_installation(pure: false)

python.extension_module(
  '_native',
  files('call.c', 'graphs.c', 'methods.c', 'module.c'),
  c_args: warnings,
  dependencies: [static_ndfa, python.dependency(include_type: 'system')],
  install: true,
  subdir: 'ndfa',
)
python.install_sources(
  files(
    'ndfa/__init__.py',
    'ndfa/_arguments.py',
    'ndfa/_estimator.py',
    'ndfa/_graph.py',
    'ndfa/_model.py',
    'ndfa/_native.pyi',
    'ndfa/_scores.py',
    'ndfa/_stages.py',
    'ndfa/py.typed',
  ),
  subdir: 'ndfa',
)
