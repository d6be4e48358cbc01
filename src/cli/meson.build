command_sources = files(
  'cluster.c',
  'convert.c',
  'generate.c',
  'help.c',
  'info.c',
  'job.c',
  'options.c',
  'outputs.c',
  'parse.c',
  'progress.c',
  'report.c',
  'score.c',
  'summary.c',
)
jansson = dependency('jansson')
