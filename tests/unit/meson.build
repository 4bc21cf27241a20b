# SPDX-License-Identifier: MIT
# Each entry is test-NAME.c and what it links.
unit_tests = {
  'backlight': device,
  'ini': config,
  'settings': config,
  'touch': device,
  'damage': driver,
  'sandbox': sandbox,
  'driver': [driver, declare_dependency(sources: 'wire-log.c')],
  'policy': panel,
  'proto': proto,
}

foreach name, uses : unit_tests
  test(name, executable('test-' + name, 'test-' + name + '.c', dependencies: [cmocka, uses]),
       env: {'EPDD_SOURCE_DIR': meson.project_source_root()}, suite: 'unit')
endforeach
