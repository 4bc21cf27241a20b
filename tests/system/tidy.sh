# SPDX-License-Identifier: MIT
# shellcheck shell=sh
# clang-tidy for the two pieces of C whose headers only another root has.

# Usage: tidy_gpio_v2 ROOT WORK
tidy_gpio_v2() {
	mkdir "$2/include"
	cp "$1/usr/include/gpiod.h" "$2/include"
	# shellcheck disable=SC2046 # a list of flags
	clang-tidy --quiet daemon/port/linux/gpio-v2.c -- -std=c11 -D_GNU_SOURCE -I. -Idaemon \
		-isystem "$2/include" $(pkgconf --cflags glib-2.0 libcjson)
}

# Usage: tidy_module ROOT
tidy_module() {
	common=$(echo "$1"/usr/src/linux-headers-*-common)
	generated=$(echo "$1"/usr/src/linux-headers-*-amd64)
	set --
	for folder in arch/x86/include include; do
		set -- "$@" -isystem "$common/$folder" -isystem "$common/$folder/uapi" \
			-isystem "$generated/$folder" -isystem "$generated/$folder/generated" \
			-isystem "$generated/$folder/generated/uapi"
	done
	clang-tidy --quiet tests/system/module/*.c -- -nostdinc -std=gnu11 -D__KERNEL__ -DMODULE \
		-DCC_USING_FENTRY -DKBUILD_MODNAME='"test"' "$@" \
		-include linux/kconfig.h -include linux/compiler_types.h
}
