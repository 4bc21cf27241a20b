# SPDX-License-Identifier: MIT
sim_uses = [config, dependency('libpng')]
sim = declare_dependency(
  link_with: static_library(
    'sim',
    'chip.c', 'dcs.c', 'dcs-ram.c', 'film.c', 'glass-file.c', 'module.c', 'pace.c', 'receiver.c',
    'sim.c', 'sim-port.c', 'ssd168x.c', 'ssd168x-lut.c', 'st7565.c', 'uc8151.c',
    dependencies: sim_uses,
  ),
  dependencies: sim_uses,
)
