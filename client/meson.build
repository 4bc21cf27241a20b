# SPDX-License-Identifier: MIT
client_include = include_directories('include')
install_headers('include/epdclient.h')

subdir('lib')
epdclient = declare_dependency(link_with: libepdclient, include_directories: client_include)
meson.override_dependency('epdclient', epdclient)
import('pkgconfig').generate(
  libepdclient,
  description: 'Draws on the e-paper, LCD and AMOLED panels that epdd drives',
)

subdir('epdctl')
if not meson.is_subproject()
  subdir('examples')
endif

install_data('completion/epdctl.bash', rename: 'epdctl',
             install_dir: get_option('datadir') / 'bash-completion/completions')
# Debian's zsh looks in another folder under /usr than under any other prefix.
zsh_folder = get_option('prefix') == '/usr' ? 'vendor-completions' : 'site-functions'
install_data('completion/_epdctl', install_dir: get_option('datadir') / 'zsh' / zsh_folder)
