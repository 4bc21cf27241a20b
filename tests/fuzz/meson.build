# SPDX-License-Identifier: MIT
# Without libFuzzer each target is a test that replays its corpus.
foreach name : ['model', 'request', 'settings', 'state']
  target = executable(
    'fuzz-' + name,
    'fuzz-' + name + '.c', 'fuzz.c', get_option('fuzz') ? [] : 'replay.c',
    link_args: get_option('fuzz') ? '-fsanitize=fuzzer' : [],
    dependencies: server,
  )
  if not get_option('fuzz')
    test('corpus-' + name, target, args: meson.current_source_dir() / 'corpus' / name,
         suite: 'fuzz', timeout: 120)
  endif
endforeach

# The targets find the models as epdd does.
configure_file(output: 'epdd-uninstalled', capture: true,
               command: ['echo', meson.project_source_root() / 'conf'])
