# SPDX-License-Identifier: MIT
driver = declare_dependency(
  link_with: static_library(
    'driver',
    'chip.c', 'damage.c', 'dcs.c', 'driver.c', 'epaper.c', 'ssd168x.c', 'st7565.c', 'uc8151.c',
    dependencies: bus,
  ),
  dependencies: bus,
)
