# SPDX-License-Identifier: MIT
device_uses = [driver, linux_port, sim, trace, dependency('libevdev')]
device = declare_dependency(
  link_with: static_library(
    'device',
    'backlight.c', 'device.c', 'diagnose.c', 'fingers.c', 'light.c', 'light-gpio.c', 'light-led.c',
    'light-pwm.c', 'sysfs.c', 'thermometer.c', 'touch.c',
    dependencies: device_uses,
  ),
  dependencies: device_uses,
)
