if get_option('fuzzers')
  subdir('fuzz')
endif

criterion = dependency('criterion', required: get_option('tests'))
if not criterion.found()
  subdir_done()
endif

test_sources = files(
  'support/binary.c',
  'support/fixture.c',
  'support/graphs.c',
  'support/pairs.c',
  'support/shapes.c',
  'support/shell.c',
  'support/tables.c',
  'core/allocation.c',
  'core/context.c',
  'core/resources.c',
  'graph/assemble.c',
  'graph/matrix.c',
  'io/arrays.c',
  'io/binary.c',
  'io/cases.c',
  'io/decimal.c',
  'io/directed.c',
  'io/documents.c',
  'io/edge_list.c',
  'io/encoding.c',
  'io/formats.c',
  'io/labels.c',
  'io/misreads.c',
  'io/node_lists.c',
  'io/packing.c',
  'io/plain_lines.c',
  'io/two_mode.c',
  'io/weights.c',
  'io/windows.c',
  'spectral/eigenpairs.c',
  'spectral/inverse.c',
  'spectral/progress.c',
  'spectral/repeated.c',
  'spectral/specimens.c',
  'kmeans/kmeans.c',
  'multilevel/longer.c',
  'multilevel/properties.c',
  'multilevel/steps.c',
  'score/scores.c',
  'score/covers.c',
  'score/communities.c',
  'model/sampler.c',
  'cluster/choosing.c',
  'cluster/confidence.c',
  'cluster/directions.c',
  'cluster/effort.c',
  'cluster/evidence.c',
  'cluster/objectives.c',
  'cluster/plain.c',
  'cluster/pins.c',
  'cluster/promises.c',
  'cluster/solving.c',
  'cluster/sweeps.c',
  'cluster/trifles.c',
  'cluster/two_mode.c',
  'cluster/updates.c',
  'cluster/verdicts.c',
  'cli/batch.c',
  'cli/commands.c',
  'cli/control.c',
  'cli/limits.c',
  'cli/multilevel.c',
  'cli/paper.c',
  'cli/stages.c',
  'cli/steering.c',
)

example = executable('example', '../examples/communities.c', c_args: warnings, dependencies: ndfa_dep)

# A table of cases leaves out the fields that a case does not need.
test_arguments = [
  '-Wno-missing-field-initializers',
  '-DNDFA_COMMAND="@0@"'.format(ndfa.full_path()),
  '-DNDFA_EXAMPLE="@0@"'.format(example.full_path()),
  '-DNDFA_LIBRARY="@0@"'.format(libndfa.get_shared_lib().full_path()),
  '-DNDFA_SOURCE="@0@"'.format(meson.project_source_root()),
]

# The sweep in core/allocation.c stands between the library and its allocator.
suite = executable(
  'suite',
  test_sources,
  c_args: test_arguments,
  link_args: '-Wl,--wrap=posix_memalign',
  dependencies: [static_ndfa, criterion, jansson],
)
test('suite', suite, args: ['--jobs', '2'], depends: [ndfa, example], timeout: 900)

if get_option('mpi').allowed() and slepc.found()
  dying = executable(
    'dying-ndfa-mpi',
    'mpi/dying.c',
    objects: ndfa_mpi.extract_all_objects(recursive: false),
    link_args: '-Wl,--wrap=ndfa_aggregate',
    dependencies: [command_line, slepc, mpi],
  )
  executable(
    'mpi-suite',
    files(
      'mpi/confidence.c',
      'mpi/control.c',
      'mpi/directed.c',
      'mpi/hangs.c',
      'mpi/multilevel.c',
      'mpi/ranks.c',
      'mpi/steering.c',
      'support/binary.c',
      'support/fixture.c',
      'support/graphs.c',
      'support/shell.c',
      'support/tables.c',
    ),
    c_args: [test_arguments, '-DDYING_COMMAND="@0@"'.format(dying.full_path())],
    include_directories: include_directories('.'),
    dependencies: [static_ndfa, criterion, jansson],
  )
endif
