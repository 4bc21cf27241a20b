# SPDX-License-Identifier: MIT
state = declare_dependency(
  link_with: static_library(
    'state',
    'file.c', 'live.c', 'record.c', 'snapshot.c', 'store.c',
    dependencies: [canvas, config],
  ),
  dependencies: [canvas, config],
)
