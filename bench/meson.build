executable('kernels', 'kernels.c', c_args: warnings, dependencies: static_ndfa)
