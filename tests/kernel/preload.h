/* SPDX-License-Identifier: MIT */
/* Include this first: the library must define the C library's functions by their plain names. */
#pragma once

#undef _FILE_OFFSET_BITS
#undef _TIME_BITS
#undef _FORTIFY_SOURCE

#include <dlfcn.h>
#include <sys/stat.h>

#include "call.h"

#define NEXT(function) ((__typeof__(&(function)))dlsym(RTLD_NEXT, #function))

/* A device node is a plain file that holds its own name and has the sticky bit. */
#define IS_FAKE_NODE(mode) (S_ISREG(mode) && ((mode)&S_ISVTX))
