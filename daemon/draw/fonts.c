/* SPDX-License-Identifier: MIT */
#include "draw/fonts.h"

#include <fontconfig/fontconfig.h>
#include <pango/pangocairo.h>
#include <pango/pangofc-fontmap.h>
#include <pthread.h>
#include <string.h>

#include "draw/draw.h"
#include "proto/suggest.h"

/* DejaVu is hinted with care at small sizes, which one-bit glass needs. */
#define DEFAULT_FAMILY "DejaVu Sans,sans-serif"

#define MAX_FAMILY_BYTES 256

/* Up to this size a font's own hints close its letters up, and FreeType's keep them open. */
#define MAX_AUTOHINTED_SIZE 8

/* Pango keeps something of every font and size that it has seen, so start afresh now and then. */
#define MAX_FONTS_SEEN 128

static const char *const generic_families[] = { "sans", "sans-serif", "serif", "monospace",
						"mono" };

static _Thread_local struct {
	GPtrArray *families; /* ends in NULL */
	PangoFontMap *map;
	PangoContext *contexts[2]; /* crisp, smooth */
	GHashTable *seen;
	unsigned rescans; /* that this thread has caught up with */
} fonts;

/* Held while fontconfig reads its folders, and guards the count. */
static pthread_mutex_t scan_lock = PTHREAD_MUTEX_INITIALIZER;
static unsigned rescans;

static void forget_loaded_fonts(void)
{
	for (size_t i = 0; i < G_N_ELEMENTS(fonts.contexts); i++)
		g_clear_object(&fonts.contexts[i]);
	g_clear_object(&fonts.map);
	g_clear_pointer(&fonts.seen, g_hash_table_unref);
}

void draw_release_thread(void)
{
	forget_loaded_fonts();
	g_clear_pointer(&fonts.families, g_ptr_array_unref);
}

bool fonts_catch_up(void)
{
	unsigned before = fonts.rescans;

	pthread_mutex_lock(&scan_lock);
	if (!FcConfigUptoDate(NULL)) {
		FcInitReinitialize();
		rescans++;
	}
	fonts.rescans = rescans;
	pthread_mutex_unlock(&scan_lock);

	if (fonts.rescans != before)
		draw_release_thread();
	return fonts.rescans != before;
}

static GPtrArray *list_families(void)
{
	GPtrArray *names = g_ptr_array_new_null_terminated(1, g_free, TRUE);
	FcPattern *any = FcPatternCreate();
	FcObjectSet *wanted = FcObjectSetBuild(FC_FAMILY, NULL);
	FcChar8 *name;

	pthread_mutex_lock(&scan_lock);
	FcFontSet *set = FcFontList(NULL, any, wanted);
	pthread_mutex_unlock(&scan_lock);

	for (int i = 0; set && i < set->nfont; i++)
		for (int n = 0;
		     FcPatternGetString(set->fonts[i], FC_FAMILY, n, &name) == FcResultMatch; n++)
			if (!g_ptr_array_find_with_equal_func(names, name, g_str_equal, NULL))
				g_ptr_array_add(names, g_strdup((const char *)name));
	for (size_t i = 0; names->len && i < G_N_ELEMENTS(generic_families); i++)
		g_ptr_array_insert(names, (int)i, g_strdup(generic_families[i]));
	if (set)
		FcFontSetDestroy(set);
	FcObjectSetDestroy(wanted);
	FcPatternDestroy(any);
	return names;
}

static bool is_listed(const char *family)
{
	for (guint i = 0; fonts.families && i < fonts.families->len; i++)
		if (g_ascii_strcasecmp(family, fonts.families->pdata[i]) == 0)
			return true;
	return false;
}

/* A slip of the finger, or part of a name, or a name with its style after it. */
static const char *similar_family(const char *family)
{
	const char *const *names = (const char *const *)fonts.families->pdata;
	const char *best = suggest_nearest(family, names);

	if (best)
		return best;
	for (int i = G_N_ELEMENTS(generic_families); names[i]; i++)
		if ((strcasestr(names[i], family) || strcasestr(family, names[i])) &&
		    (!best || suggest_distance(family, names[i]) < suggest_distance(family, best)))
			best = names[i];
	return best;
}

static int check_one(const char *family, struct error *err)
{
	if (is_listed(family))
		return 0;

	fonts_catch_up();
	if (!fonts.families)
		fonts.families = list_families();
	if (is_listed(family))
		return 0;
	if (fonts.families->len == 0)
		return error_set(err, ERROR_UNKNOWN_FONT,
				 "no font is installed; install one, such as fonts-dejavu-core");

	const char *similar = similar_family(family);
	if (similar)
		return error_set(err, ERROR_UNKNOWN_FONT,
				 "unknown font \"%.60s\"; did you mean \"%s\"?", family, similar);
	return error_set(err, ERROR_UNKNOWN_FONT,
			 "unknown font \"%.60s\"; install it, or use sans, serif, monospace or a "
			 "name from `fc-list : family`",
			 family);
}

int draw_check_font(const char *family, struct error *err)
{
	if (!family)
		return check_one(generic_families[0], err);
	if (!family[0] || strlen(family) > MAX_FAMILY_BYTES)
		return error_set(err, ERROR_INVALID_PARAMS,
				 "must name a family, such as \"serif\", in at most %d bytes",
				 MAX_FAMILY_BYTES);

	g_auto(GStrv) names = g_strsplit(family, ",", -1);
	for (int i = 0; names[i]; i++)
		if (check_one(g_strstrip(names[i]), err) < 0)
			return -1;
	return 0;
}

static void choose_hinter(FcPattern *pattern, gpointer unused G_GNUC_UNUSED)
{
	double size;

	if (FcPatternGetDouble(pattern, FC_PIXEL_SIZE, 0, &size) == FcResultMatch &&
	    size <= MAX_AUTOHINTED_SIZE) {
		FcPatternDel(pattern, FC_AUTOHINT);
		FcPatternAddBool(pattern, FC_AUTOHINT, FcTrue);
	}
}

static PangoContext *new_context(bool smooth)
{
	PangoContext *context = pango_font_map_create_context(fonts.map);
	cairo_font_options_t *options = cairo_font_options_create();

	cairo_font_options_set_antialias(options,
					 smooth ? CAIRO_ANTIALIAS_GRAY : CAIRO_ANTIALIAS_NONE);
	cairo_font_options_set_hint_style(options,
					  smooth ? CAIRO_HINT_STYLE_SLIGHT : CAIRO_HINT_STYLE_FULL);
	cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_ON);
	pango_cairo_context_set_font_options(context, options);
	cairo_font_options_destroy(options);
	/* With a real language, or none, Pango lets the daemon's locale choose letter forms. */
	pango_context_set_language(context, pango_language_from_string("xx"));
	pango_context_set_round_glyph_positions(context, FALSE);
	return context;
}

static PangoContext *context_for(const PangoFontDescription *description, bool smooth)
{
	if (fonts.seen && g_hash_table_size(fonts.seen) >= MAX_FONTS_SEEN)
		forget_loaded_fonts();
	if (!fonts.map) {
		fonts.map = pango_cairo_font_map_new_for_font_type(CAIRO_FONT_TYPE_FT);
		pango_fc_font_map_set_default_substitute(PANGO_FC_FONT_MAP(fonts.map),
							 choose_hinter, NULL, NULL);
		fonts.seen = g_hash_table_new(NULL, NULL);
	}
	g_hash_table_add(fonts.seen, GUINT_TO_POINTER(pango_font_description_hash(description)));
	if (!fonts.contexts[smooth])
		fonts.contexts[smooth] = new_context(smooth);
	return fonts.contexts[smooth];
}

PangoLayout *font_new_layout(const struct font *font)
{
	PangoFontDescription *description = pango_font_description_new();

	pango_font_description_set_family(description,
					  font->family ? font->family : DEFAULT_FAMILY);
	pango_font_description_set_absolute_size(description, font->size * PANGO_SCALE);
	pango_font_description_set_weight(description, (PangoWeight)font->weight);
	pango_font_description_set_style(description,
					 font->italic ? PANGO_STYLE_ITALIC : PANGO_STYLE_NORMAL);

	PangoLayout *layout = pango_layout_new(context_for(description, font->smooth));
	pango_layout_set_font_description(layout, description);
	pango_layout_set_single_paragraph_mode(layout, TRUE);
	pango_font_description_free(description);
	return layout;
}
