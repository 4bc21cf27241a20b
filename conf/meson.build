# SPDX-License-Identifier: MIT
foreach folder : ['models', 'wirings']
  install_subdir(folder, install_dir: get_option('datadir') / 'epdd')
endforeach

settings_dir = get_option('prefix') / get_option('sysconfdir') / 'epdd'
if settings_dir == '/usr/local/etc/epdd'
  settings_dir = '/etc/epdd' # where the daemon looks
endif
foreach folder : ['conf.d', 'models']
  install_emptydir(settings_dir / folder)
endforeach
meson.add_install_script('install-settings', files('epdd.conf'), settings_dir)
