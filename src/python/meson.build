python = import('python').find_installation(pure: false)

python.extension_module(
  '_native',
  files('call.c', 'graphs.c', 'ids.c', 'internals.c', 'methods.c', 'module.c'),
  c_args: warnings,
  dependencies: [static_ndfa, python.dependency(include_type: 'system')],
  limited_api: '3.11',
  install: true,
  subdir: 'ndfa',
)
python.install_sources(
  files(
    'ndfa/__init__.py',
    'ndfa/_arguments.py',
    'ndfa/_cells.py',
    'ndfa/_communities.py',
    'ndfa/_convert.py',
    'ndfa/_estimator.py',
    'ndfa/_files.py',
    'ndfa/_frames.py',
    'ndfa/_graph.py',
    'ndfa/_ids.py',
    'ndfa/_layout.py',
    'ndfa/_matrices.py',
    'ndfa/_messages.py',
    'ndfa/_model.py',
    'ndfa/_names.py',
    'ndfa/_native.pyi',
    'ndfa/_networks.py',
    'ndfa/_openmp.py',
    'ndfa/_reading.py',
    'ndfa/_scores.py',
    'ndfa/_stages.py',
    'ndfa/_tables.py',
    'ndfa/py.typed',
  ),
  subdir: 'ndfa',
)
