/* SPDX-License-Identifier: MIT */
/* Whole writes. These fail with -1 and errno. */
#pragma once

#include <stddef.h>

int write_all(int fd, const void *bytes, size_t size);

/* A new memfd with this content. */
int memfd_holding(const void *bytes, size_t size);
