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

subdir('include')
subdir('src')

ndfa = executable(
  'ndfa',
  'src/cli/main.c',
  command_sources,
  c_args: warnings,
  dependencies: [static_ndfa, jansson],
  install: true,
)

if get_option('tests').disable_auto_if(meson.is_subproject()).allowed()
  subdir('tests')
endif
