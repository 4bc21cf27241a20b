# SPDX-License-Identifier: MIT
foreach name : ['animation', 'clock', 'hello']
  executable(name, name + '.c', dependencies: epdclient)
endforeach
