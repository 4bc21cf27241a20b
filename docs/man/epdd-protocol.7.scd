epdd-protocol(7)

; SPDX-License-Identifier: MIT

# NAME

epdd-protocol - how programs talk to epdd

# DESCRIPTION

*epdd*(8) speaks JSON-RPC 2.0 on a Unix stream socket, one message a line, in
UTF-8. The socket is _$EPDD_SOCKET_, else _$XDG_RUNTIME_DIR/epdd/epdd.sock_ if a
daemon of your own listens there, else _/run/epdd/epdd.sock_.

```
ops='[{"op":"clear"},{"op":"text","x":8,"y":4,"text":"Hello"}]'
params='{"refresh":"auto","ops":'$ops'}'
echo '{"jsonrpc":"2.0","id":1,"method":"draw","params":'$params'}' |
    socat -t 60 - UNIX-CONNECT:/run/epdd/epdd.sock
```

The reply comes when the glass shows the drawing:

```
{"jsonrpc":"2.0","id":1,"result":{"frame":1,"refresh":"full"}}
```

This page is enough to draw. _protocol.md_ and _drawing.md_, in
_/usr/share/doc/epdd_ or the source's _docs_, give every field.

# RULES

- A connection's requests take effect in order. A reply that waits for the glass
  may be overtaken by later ones.
- *params* is an object, and an unknown field in it is an error. Ignore what you
  do not know in results and events.
- *panel* names a panel. Left out, it means the first in the settings.
- Coordinates are pixels from the top left of the rotated picture. Colours are
  CSS names, _#rrggbb_, _ink_ or _paper_. Times are seconds, or text such as
  _500ms_.
- Bytes travel as base64 in *data*, or as *fd*: an index into the descriptors
  sent with the message's first byte.

# METHODS

*hello*
	Gives the *version*, the *protocol* number and the *limits*.

*panels*
	Gives each panel's *name*, *model*, *width*, *height*, *colors* and *modes*.

*status*
	Gives a panel's *state*, *last_error*, *refreshes* and *values*.

*draw*
	Applies all of its *ops* or none, to the base or to a *layer*. With *dry_run*
	it changes nothing and gives the picture that would have been.

*refresh*
	Brings the glass up to date, in a *mode*.

*measure*
	Takes the fields of a text op, and gives the box that it would fill.

*screenshot*
	Gives the framebuffer as a PNG in *data*; with *source* _shown_, the frame
	last refreshed.

*set*
	Changes *values*, such as _brightness_, _contrast_ and _backlight_.

*sleep*, *wake*
	Put the panel to sleep, or wake it. A refresh wakes it too.

*subscribe*
	Asks for *event* notifications of the types _refresh_, _error_, _state_,
	_layer_ and _touch_, or of those in *events*.

*diagnose*
	Gives *checks* of the wiring, each with a *status*, *message* and *remedy*.

*reload*
	Reads the settings again. Only for root and the daemon's own user.

*layer.set*, *layer.remove*, *layer.list*
	A layer has a *name*, a rectangle *x*, *y*, *w*, *h* and an order *z*, and is
	transparent where not drawn. It may be *hidden*, expire after a *ttl*, or be
	*tied* to its connection. Only its maker, or root, may change it.

*buffer.attach*, *buffer.commit*, *buffer.detach*
	Stream frames from a sealed memfd, with optional *damage* rectangles.

# REFRESHING

*draw* changes only the framebuffer, unless it has *refresh*: _auto_, _full_,
_fast_ or _partial_. The result's *refresh* names the kind that ran, or is _none_
if nothing changed. A *warning* tells of a character that no font has, or of a
layer that covers the whole drawing.

*wait* = false
	Answers at once.

*force* = true
	Overrides *min-interval* and the temperature range.

*progress* = true
	Asks for *progress* notifications, with a *reason* and *seconds_left*.

# OPS

Each is an object that names itself in *op*. A box is *x*, *y*, *w*, *h*. Shapes
take *fill*, *stroke* and *width*.

```
clear      a box, color
rect       a box, radius
circle     x, y, r
ellipse    x, y, rx, ry
arc        x, y, r, start, end
polygon    points: [[x, y], ...]
line       points, or x1, y1, x2, y2
progress   a box, value, min, max
plot       a box, values, style, min, max
text       a box, text, font, size, weight, color, background,
           anchor, align, valign, wrap, fit
image      a box, data or fd, fit, dither
pixels     a box, data or fd, format, stride, dither
qr         a box, text, ecc, scale
barcode    a box, text, type, scale
```

# ERRORS

An error has a *code*, its name in *data.name*, and a *message* with the cause
and the remedy. A drawing stays in the framebuffer if its refresh fails. Besides
JSON-RPC's own codes there are:

```
1  not-found     6  unknown-font    11  temperature
2  denied        7  does-not-fit    12  settings
3  limit         8  no-device       13  stopping
4  unsupported   9  device
5  bad-picture   10 busy-line
```

# SEE ALSO

*epdctl*(1), *epdclient*(3), *epdd*(8)
