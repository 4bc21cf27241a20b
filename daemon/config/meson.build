# SPDX-License-Identifier: MIT
config = declare_dependency(
  link_with: static_library(
    'config',
    'care.c', 'ini.c', 'keys.c',
    'catalog.c', 'commands.c', 'controller.c', 'model.c', 'model-check.c',
    dependencies: base,
  ),
  dependencies: base,
)

install_subdir(meson.project_source_root() / 'conf/models', install_dir: get_option('datadir') / 'epdd')
