# SPDX-License-Identifier: MIT
config = declare_dependency(
  link_with: static_library(
    'config',
    'care.c', 'ini.c', 'keys.c',
    dependencies: base,
  ),
  dependencies: base,
)
