# SPDX-License-Identifier: MIT
configure_file(
  input: 'epdd.service.in',
  output: 'epdd.service',
  configuration: {'bindir': get_option('prefix') / get_option('bindir')},
  install_dir: get_option('systemd-unit-dir'),
)
install_data('epdd.socket', install_dir: get_option('systemd-unit-dir'))
install_data('epdd.sysusers', rename: 'epdd.conf', install_dir: get_option('sysusers-dir'))
install_data('60-epdd.rules', install_dir: get_option('udev-rules-dir'))
