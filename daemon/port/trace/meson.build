# SPDX-License-Identifier: MIT
trace_uses = [sim, dependency('liblzma')]
trace = declare_dependency(
  link_with: static_library(
    'trace',
    'record.c', 'replay.c', 'trace-file.c',
    dependencies: trace_uses,
  ),
  dependencies: trace_uses,
)
