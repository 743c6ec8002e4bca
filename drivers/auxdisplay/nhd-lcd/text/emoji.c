// SPDX-License-Identifier: GPL-2.0-only
/* Moved to decoder.c. Only kunit/vt-test.c still includes this file. */
