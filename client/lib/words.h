/* SPDX-License-Identifier: MIT */
/* The protocol's word for each value of the public enums. Every list ends in NULL. */
#pragma once

extern const char *const refresh_words[], *const pixels_words[], *const plot_style_words[];
extern const char *const align_words[], *const valign_words[], *const anchor_words[];
extern const char *const fit_words[], *const dither_words[], *const ecc_words[];
extern const char *const source_words[], *const picture_format_words[];
extern const char *const buffer_format_words[], *const event_words[];

/* NULL if the list has no such index. */
const char *word_at(const char *const *words, int index);

/* -1 if the list lacks the word. */
int word_index(const char *const *words, const char *word);

/* The name of an enum epd_error. */
const char *error_word(int code);
