library_sources = files(
  'core/context.c',
  'core/memory.c',
  'core/resources.c',
  'core/simd.c',
  'core/utf8.c',
  'graph/assemble.c',
  'graph/builder.c',
  'graph/components.c',
  'graph/damping.c',
  'graph/dictionary.c',
  'graph/distances.c',
  'graph/graph.c',
  'graph/matrix.c',
  'graph/merge.c',
  'graph/misfits.c',
  'graph/names.c',
  'graph/sides.c',
  'graph/stream.c',
  'graph/transform.c',
  'io/arrays.c',
  'io/binary.c',
  'io/cells.c',
  'io/compressed.c',
  'io/decimal.c',
  'io/declared.c',
  'io/dense.c',
  'io/dot.c',
  'io/doubts.c',
  'io/edge_list.c',
  'io/edge_table.c',
  'io/encoding.c',
  'io/formats.c',
  'io/gml.c',
  'io/graphml.c',
  'io/header.c',
  'io/headings.c',
  'io/input.c',
  'io/labels.c',
  'io/layout.c',
  'io/matrix_market.c',
  'io/metis.c',
  'io/output.c',
  'io/pajek.c',
  'io/rectangle.c',
  'io/rectangle_shape.c',
  'io/row.c',
  'io/rows.c',
  'io/spelling.c',
  'io/square.c',
  'io/table.c',
  'io/two_mode.c',
  'io/writer.c',
  'io/zip.c',
  'spectral/arpack.c',
  'spectral/block.c',
  'spectral/component.c',
  'spectral/eigenpairs.c',
  'spectral/mirrors.c',
  'spectral/operator.c',
  'spectral/panels.c',
  'spectral/polish.c',
  'spectral/probe.c',
  'spectral/request.c',
  'spectral/ritz.c',
  'spectral/split.c',
  'spectral/symmetric.c',
  'spectral/tall.c',
  'spectral/tiles.c',
  'kmeans/hartigan.c',
  'kmeans/kmeans.c',
  'kmeans/lloyd.c',
  'kmeans/normalize.c',
  'kmeans/points.c',
  'kmeans/sample.c',
  'kmeans/seeding.c',
  'multilevel/aggregate.c',
  'multilevel/connect.c',
  'multilevel/exactly.c',
  'multilevel/grouping.c',
  'multilevel/ladder.c',
  'multilevel/leiden.c',
  'multilevel/merge.c',
  'multilevel/moves.c',
  'multilevel/network.c',
  'multilevel/pack.c',
  'multilevel/refine.c',
  'score/agreement.c',
  'score/assignment.c',
  'score/bottleneck.c',
  'score/contingency.c',
  'score/fit.c',
  'score/link_margins.c',
  'score/modularity.c',
  'model/distributions.c',
  'model/groups.c',
  'model/model.c',
  'model/parameters.c',
  'model/sampler.c',
  'cluster/auto.c',
  'cluster/auto_any_k.c',
  'cluster/auto_given_k.c',
  'cluster/checkpoint.c',
  'cluster/choose_k.c',
  'cluster/embed.c',
  'cluster/ensemble.c',
  'cluster/estimate.c',
  'cluster/labels.c',
  'cluster/leiden.c',
  'cluster/levels.c',
  'cluster/margins.c',
  'cluster/methods.c',
  'cluster/opinion.c',
  'cluster/paper.c',
  'cluster/regularized.c',
  'cluster/rescale.c',
  'cluster/scale.c',
  'cluster/sketch.c',
  'cluster/spectral.c',
  'cluster/survey.c',
  'cluster/vote.c',
  'cluster/working.c',
)
private_headers = include_directories('.')

# SuiteSparse has a pkg-config file only from version 7.2, and bzip2 has none on Debian.
cholmod = dependency('CHOLMOD', required: false, include_type: 'system')
if not cholmod.found()
  cholmod = declare_dependency(
    dependencies: cc.find_library('cholmod'),
    compile_args: ['-isystem', '/usr/include/suitesparse'],
  )
endif
cc.check_header('lapack.h', required: true)
cc.check_header('xxhash.h', required: true)
cc.check_header('Random123/philox.h', required: true)

maths = cc.find_library('m')
openmp = dependency('openmp')
openblas = dependency('openblas', include_type: 'system')
library_dependencies = [
  openblas,
  dependency('arpack', include_type: 'system'),
  cholmod,
  dependency('expat'),
  dependency('liblzma'),
  dependency('libzip'),
  dependency('libzstd'),
  dependency('zlib'),
  cc.find_library('bz2'),
  dependency('threads'),
  openmp,
  maths,
]

libndfa = both_libraries(
  'ndfa',
  library_sources,
  c_args: [warnings, '-DNDFA_VERSION="@0@"'.format(meson.project_version())],
  include_directories: [public_headers, private_headers],
  dependencies: library_dependencies,
  gnu_symbol_visibility: 'hidden',
  version: meson.project_version(),
  install: not get_option('python'),
)
if not get_option('python')
  import('pkgconfig').generate(libndfa, description: 'Communities in weighted and signed networks')
endif

ndfa_dep = declare_dependency(link_with: libndfa, include_directories: public_headers)
meson.override_dependency('ndfa', ndfa_dep)

# The command and the tests link statically, so that they run from anywhere.
static_ndfa = declare_dependency(
  link_with: libndfa.get_static_lib(),
  include_directories: [public_headers, private_headers],
  dependencies: library_dependencies,
)

if get_option('python')
  subdir('python')
endif
