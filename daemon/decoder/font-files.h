/* SPDX-License-Identifier: MIT */
/* Lets text in an SVG be drawn by a process that can open no file. */
#pragma once

/* Opens every installed font. From then on, open() of one is answered from these. */
void font_files_hold(void);
