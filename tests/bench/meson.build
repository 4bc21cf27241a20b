# SPDX-License-Identifier: MIT
executable('probe', 'probe.c', dependencies: epdclient)
