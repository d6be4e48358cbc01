public_headers = include_directories('.')
install_subdir('ndfa', install_dir: get_option('includedir'))
