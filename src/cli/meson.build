command_sources = files(
  'commands/cluster.c',
  'commands/convert.c',
  'commands/embed.c',
  'commands/generate.c',
  'options/help.c',
  'commands/info.c',
  'run/run.c',
  'options/table.c',
  'run/outputs.c',
  'options/parse.c',
  'run/messages.c',
  'run/inputs.c',
  'program.c',
  'run/report.c',
  'run/scores.c',
  'commands/score.c',
  'commands/spectrum.c',
  'startup.c',
  'run/summary.c',
  'run/tables.c',
  'html/census.c',
  'html/charts.c',
  'html/contents.c',
  'html/discs.c',
  'html/dots.c',
  'html/icicle.c',
  'html/layout.c',
  'html/lines.c',
  'html/map.c',
  'html/markup.c',
  'html/matrix.c',
  'html/members.c',
  'html/page.c',
  'html/style.c',
  'html/tiles.c',
)
jansson = dependency('jansson')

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
