# Bash completion for ptlua. The options, examples and settings come from the program itself. A script's own
# parameters are left out, since learning them would mean running it.
# shellcheck shell=bash

# usage: _ptlua PROGRAM WORD WORD_BEFORE
_ptlua() {
    local program=${1/#\~/$HOME} word=$2 before=$3 offers='' has_script='' earlier
    for earlier in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
        [[ $earlier == *.lua || -f $earlier ]] && has_script=1
    done
    local settings='for _, owner in ipairs { "render", "save" } do
        for _, field in ipairs(require "ptlua.core".declarations()[owner].fields) do'

    # Bash splits words at "=".
    if [[ $before == = || ${COMP_WORDS[COMP_CWORD]} == = ]]; then
        [[ $before == = ]] && before=${COMP_WORDS[COMP_CWORD - 2]}
        offers=$(PTLUA_SETTING=$before "$program" -e "$settings"' if field.name == os.getenv "PTLUA_SETTING" then
            print(field.type == "boolean" and "true false" or table.concat(field.choices or {}, " ")) end end end')
        word=${word#=}
    elif [[ $before == --example ]]; then
        offers=$("$program" --example | cut -d ' ' -f 1)
    elif [[ $word == -* ]]; then
        offers=$("$program" --help | sed -n 's/^  \(--\{0,1\}[a-z][a-z-]*\).*/\1/p')
    elif [[ $before == --shard ]]; then
        offers=auto
    elif [[ $before == --compare || ${COMP_WORDS[COMP_CWORD - 2]} == --compare ]]; then
        offers=
    elif [[ $has_script ]]; then
        offers="output= $("$program" -e "$settings"' if field.type ~= "function" then print(field.name .. "=") end end end')"
        compopt -o nospace 2>/dev/null
    elif [[ $word && ! $(compgen -f -- "$word") ]]; then
        offers=$("$program" --example | cut -d ' ' -f 1)
    fi
    mapfile -t COMPREPLY < <(compgen -W "$offers" -- "$word")
}

# Where it offers nothing, file names are completed.
complete -o default -F _ptlua ptlua
