#!/bin/sh
# Prints the roff for the parts of the manual pages that come from the program's help and from the
# sample configuration, so that they cannot drift apart.
#   generate.sh commands PROGRAM
#   generate.sh settings FILE
set -eu

escape() {
    sed -e 's/\\/\\e/g' -e 's/-/\\-/g' -e "s/'/\\\\(aq/g" -e 's/^\./\\\&./'
}

help_to_roff() {
    escape | awk '
        function enter(next_part) {
            if (part == "usage" || part == "examples") print ".EE"
            part = next_part
        }
        sub(/^Usage: /, "") { part = "usage"; print ".EX"; print; next }
        /^Options:/ { enter("options"); next }
        /^Examples:/ { enter("examples"); print ".PP\nExamples:\n.PP\n.EX"; next }
        /^$/ { enter("text"); gap = 1; next }
        part == "options" && /^  \\-/ {
            sub(/^  /, "")
            split_at = match($0, /  +/) ? RSTART : length($0) + 1
            print ".TP\n\\fB" substr($0, 1, split_at - 1) "\\fR"
            $0 = substr($0, split_at)
        }
        part == "text" && gap { print ".PP"; gap = 0 }
        part == "options" || part == "usage" { sub(/^ +/, "") }
        $0 != "" { print }
        END { enter("") }'
}

commands() {
    for name in $("$1" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z-]*\) .*/\1/p'); do
        echo ".SS $(echo "$name" | escape)"
        "$1" help "$name" | help_to_roff
    done
    echo '.SH EXIT STATUS'
    "$1" --help | sed -n '/^Exit status:/,/^$/s/^  //p' | sed 's/   */\n/g' | sort -n | escape |
        sed 's/^\([0-9]*\) /.TP\n.B \1\n/'
}

# A setting is a line "#name = default;" below the comment that describes it.
settings() {
    escape <"$1" | awk '
        /^# / { text = text substr($0, 3) "\n"; next }
        /^#[a-z_]+ = / { printf ".TP\n\\fB%s\\fR\n%s", substr($0, 2), text }
        { text = "" }'
}

case $1 in
commands) commands "$2" ;;
settings) settings "$2" ;;
*) exit 2 ;;
esac
