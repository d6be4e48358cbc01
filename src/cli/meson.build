command_sources = page_sources + files(
  'commands/cluster.c',
  'commands/convert.c',
  'commands/embed.c',
  'commands/generate.c',
  'options/help.c',
  'commands/info.c',
  'run/inputs.c',
  'program.c',
  'commands/score.c',
  'commands/spectrum.c',
  'startup.c',
  'run/tables.c',
)

command_line = declare_dependency(
  link_with: static_library('command-line', command_sources, c_args: warnings, dependencies: [static_ndfa, jansson]),
  dependencies: [static_ndfa, jansson],
)

manual = executable('manual', 'manual.c', c_args: warnings, dependencies: command_line)
foreach kind, place : {
  'man': ['ndfa.1', get_option('mandir') / 'man1'],
  'completion': ['ndfa', get_option('datadir') / 'bash-completion/completions'],
}
  custom_target(kind, output: place[0], command: [manual, kind], capture: true, install: true, install_dir: place[1])
endforeach
