# "auto" leaves the format to be detected, and so reaches the sniffers and the decompressors.
formats = ['gexf', 'json', 'adjlist', 'multiline', 'lgl', 'dimacs', 'npy', 'npz']
foreach format : formats + ['auto', 'edges', 'transposed', 'matrix', 'mtx', 'gml', 'graphml', 'pajek', 'metis', 'ndfa', 'labels']
  executable(
    'fuzz-' + format,
    'reader.c',
    'rezip.c',
    c_args: '-DFORMAT="@0@"'.format(format),
    link_args: '-fsanitize=fuzzer',
    dependencies: static_ndfa,
  )
endforeach
