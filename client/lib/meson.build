# SPDX-License-Identifier: MIT
# What epdctl needs too, though the library does not export it.
client_common = declare_dependency(
  link_with: static_library('client-common', 'io.c', 'words.c',
                            include_directories: client_include, dependencies: proto),
)

epdclient_symbols = meson.current_source_dir() / 'epdclient.sym'
libepdclient = shared_library(
  'epdclient',
  'alarm.c', 'buffer.c', 'client.c', 'dial.c', 'dispatch.c', 'exchange.c', 'failure.c',
  'methods.c', 'op-settings.c', 'ops.c', 'params.c', 'pictures.c', 'record.c', 'request.c',
  'stream.c',
  include_directories: client_include,
  dependencies: [proto, client_common],
  link_args: ['-Wl,--version-script=' + epdclient_symbols, '-Wl,-Bsymbolic-functions'],
  link_depends: epdclient_symbols,
  # Clang leaves the sanitizers' symbols for the program to bring.
  override_options: get_option('b_sanitize') == 'none' ? [] : ['b_lundef=false'],
  # The ABI's version, not the project's: the middle number rises with each new block of symbols.
  version: '0.1.0',
  soversion: '0',
  install: true,
)
