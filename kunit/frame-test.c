// SPDX-License-Identifier: GPL-2.0-only
/* The lending of custom slots. */

#include "frame.c"
#include "suites.h"

struct fixture {
	struct nhd_screen screen;
	struct nhd_slots slots;
	struct nhd_frame frame;
};

static int init(struct kunit *test)
{
	struct fixture *f = kunit_kzalloc(test, sizeof(*f), GFP_KERNEL);

	if (!f)
		return -ENOMEM;
	nhd_screen_init(&f->screen, 20, 2);
	test->priv = f;
	return 0;
}

static const u8 *render(struct kunit *test, const char *text)
{
	struct fixture *f = test->priv;

	nhd_test_type(&f->screen, text);
	nhd_frame_render(&f->frame, &f->screen, &f->slots);
	return f->frame.cells;
}

#define EXPECT_CODES(test, text, codes) \
	KUNIT_EXPECT_EQ(test, memcmp(render(test, text), codes, sizeof(codes) - 1), 0)

static void equal_characters_share_a_slot(struct kunit *test)
{
	EXPECT_CODES(test, "éèéè", "\0\1\0\1");
}

static void characters_keep_their_slots(struct kunit *test)
{
	EXPECT_CODES(test, "àáâãèéêë", "\0\1\2\3\4\5\6\7");
	EXPECT_CODES(test, "\fìëà", "\1\7\0");
}

static void the_ninth_waits_for_a_slot(struct kunit *test)
{
	EXPECT_CODES(test, "àáâãèéêëì", "\0\1\2\3\4\5\6\7i");
	EXPECT_CODES(test, "à-", "\0-\2\3\4\5\6\7\1");
}

static void a_slot_off_the_glass_is_reused_first(struct kunit *test)
{
	render(test, "àáâãèéêë");
	render(test, "\fàá");
	EXPECT_CODES(test, "\fìí", "\2\3");
}

static void the_users_slots_are_never_lent(struct kunit *test)
{
	EXPECT_CODES(test, "é", "\0");
	EXPECT_CODES(test, "\e[LG01f;\e[LG21f;éàè", "\1\3\4");
}

static struct kunit_case cases[] = {
	KUNIT_CASE(equal_characters_share_a_slot),
	KUNIT_CASE(characters_keep_their_slots),
	KUNIT_CASE(the_ninth_waits_for_a_slot),
	KUNIT_CASE(a_slot_off_the_glass_is_reused_first),
	KUNIT_CASE(the_users_slots_are_never_lent),
	{ }
};

struct kunit_suite nhd_frame_suite = { .name = "nhd-lcd-frame", .init = init, .test_cases = cases };
