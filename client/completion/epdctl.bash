# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# epdctl knows its own words; where it offers none, bash completes file names.
_epdctl() {
	local words=("${COMP_WORDS[@]:1:COMP_CWORD}")

	# Right after --fit= the word under the cursor is the equals sign.
	[[ ${COMP_WORDS[COMP_CWORD]} == = ]] && words+=("")
	mapfile -t COMPREPLY < <("${1/#\~/$HOME}" --complete "${words[@]}" 2>/dev/null)
}

complete -o default -F _epdctl epdctl
