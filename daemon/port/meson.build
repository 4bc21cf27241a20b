# SPDX-License-Identifier: MIT
subdir('linux')

subdir('sim')

subdir('trace')
