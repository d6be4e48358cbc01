project(
  'ndfa',
  'c',
  version: '0.1.0',
  license: 'BSD-3-Clause',
  meson_version: '>=0.63',
  default_options: ['c_std=c11', 'buildtype=release', 'warning_level=2'],
)

cc = meson.get_compiler('c')
add_project_arguments(
  '-D_GNU_SOURCE',
  # Every instruction set must give the same bits, so nothing is fused. No code reads errno after
  # a mathematical function or a floating-point flag, and saying so lets loops be vectorised.
  cc.get_supported_arguments('-ffp-contract=off', '-fno-math-errno', '-fno-trapping-math'),
  language: 'c',
)
warnings = cc.get_supported_arguments(
  '-Wconversion',
  '-Wdouble-promotion',
  '-Wformat=2',
  '-Wno-format-nonliteral',
  '-Wmissing-prototypes',
  '-Wshadow',
  '-Wstrict-prototypes',
  '-Wvla',
)

public_headers = include_directories('include')
subdir('src/cli/html')
subdir('src')
if get_option('python')
  subdir_done()
endif

subdir('src/cli')
command_settings = {'c_args': warnings, 'install': true, 'build_rpath': blas_folder, 'install_rpath': blas_folder}
ndfa = executable('ndfa', 'src/cli/main.c', dependencies: command_line, kwargs: command_settings)
if get_option('mpi').allowed()
  subdir('src/mpi')
  if slepc.found()
    ndfa_mpi = executable('ndfa-mpi', mpi_sources, dependencies: [command_line, slepc, mpi], kwargs: command_settings)
  endif
endif
install_subdir('include/ndfa', install_dir: get_option('includedir'))

if not meson.is_subproject()
  subdir('bench')
endif
if get_option('tests').disable_auto_if(meson.is_subproject()).allowed()
  subdir('tests')
endif
