# SPDX-License-Identifier: MIT
proto = declare_dependency(
  link_with: static_library(
    'proto',
    'base64.c', 'codes.c', 'json.c', 'number.c', 'socket-path.c', 'suggest.c', 'textfile.c',
    'utf8.c',
    include_directories: root_include,
    dependencies: cjson,
    gnu_symbol_visibility: 'hidden',
  ),
  include_directories: root_include,
  dependencies: cjson,
)
