/* SPDX-License-Identifier: MIT */
#pragma once

#include "client/lib/request.h"

/* Called before a request that has a buffer is sent, and after it has succeeded. */
int buffer_prepare_request(struct epd_request *request);
void buffer_note_result(struct epd_request *request);
