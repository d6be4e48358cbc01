if get_option('fuzzers')
  subdir('fuzz')
endif

criterion = dependency('criterion', required: get_option('tests'))
if not criterion.found()
  subdir_done()
endif

test_sources = files(
  'support/fixture.c',
  'support/graphs.c',
  'support/shell.c',
  'core/context.c',
  'graph/assemble.c',
  'graph/matrix.c',
  'io/cases.c',
  'io/decimal.c',
  'io/edge_list.c',
  'io/encoding.c',
  'io/formats.c',
  'io/labels.c',
  'spectral/eigenpairs.c',
  'score/scores.c',
  'model/sampler.c',
  'cluster/kmeans.c',
  'cluster/solving.c',
  'cli/commands.c',
  'cli/paper.c',
)

example = executable('example', '../examples/communities.c', c_args: warnings, dependencies: ndfa_dep)

suite = executable(
  'suite',
  test_sources,
  c_args: [
    '-DNDFA_COMMAND="@0@"'.format(ndfa.full_path()),
    '-DNDFA_EXAMPLE="@0@"'.format(example.full_path()),
    '-DNDFA_LIBRARY="@0@"'.format(libndfa.get_shared_lib().full_path()),
    '-DNDFA_SOURCE="@0@"'.format(meson.project_source_root()),
  ],
  dependencies: [static_ndfa, criterion, jansson],
)
test('suite', suite, args: ['--jobs', '2'], depends: [ndfa, example], timeout: 900)
