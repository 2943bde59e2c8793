# Bash completion for haulplan. Commands and options come from the program's own help.

_haulplan() {
    local program=$1 current=$2 previous=$3 command=${COMP_WORDS[1]} words help
    if ((COMP_CWORD == 1)) || [[ $command == help ]]; then
        words="$("$program" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z-]*\) .*/\1/p') help --help --version"
    else
        help=$("$program" help "$command" 2>/dev/null)
        if [[ $current == -* ]]; then
            words=$(sed -n 's/^  \(--[a-z0-9-]*\).*/\1/p' <<<"$help")
        else
            # The help spells choices as "WORD a|b|c", or as "--option VALUE  a, b or c".
            local alternatives='\K\w+(\|\w+)+' list='[A-Z]+ .*?\K\b\w+(, \w+)* or \w+$'
            words=$(grep -oP -- "\Q$previous\E ($alternatives|$list)" <<<"${help// (the default)/}" |
                sed -E 's/[|,]| or / /g')
        fi
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

complete -o default -F _haulplan haulplan
