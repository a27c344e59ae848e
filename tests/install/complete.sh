#!/usr/bin/env bash
# Prints what a shell offers for the last word of a line, with the completions under a prefix.
# For zsh, which needs a terminal, it prints the word as one Tab leaves it.
# Usage: complete.sh bash|zsh|fish PREFIX LINE
set -euo pipefail

share=$2/share line=$3
read -ra COMP_WORDS <<<"$line"
program=${COMP_WORDS[0]}

case $1 in
    bash)
        COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
        # Stands in for readline, which would complete the names of files.
        # shellcheck disable=SC2317
        compopt() { compgen -f -- "${COMP_WORDS[-1]}"; }
        set +e
        # shellcheck disable=SC1090
        source "$share/bash-completion/completions/$program"
        "_${program//-/_}" "$program" "${COMP_WORDS[COMP_CWORD]}" "${COMP_WORDS[-2]}"
        printf '%s\n' "${COMPREPLY[@]}"
        ;;
    fish)
        # shellcheck disable=SC2016
        fish --no-config -c 'source $argv[1]; complete -C $argv[2]' \
            "$share/fish/vendor_completions.d/$program.fish" "$line" | cut -f 1
        ;;
    zsh)
        share=$share line=$line zsh -f <<'END'
zmodload zsh/zpty
zpty inner zsh -f -i
zpty -w inner 'fpath=($share/zsh/site-functions $fpath); autoload compinit; compinit -u'
zpty -w inner 'report() { print -r -- ${${(z)BUFFER}[-1]} >completed; print FINI$((1))SHED }'
zpty -w inner 'zle -N report; bindkey "^B" report; print REA$((1))DY'
zpty -r inner ignored '*REA1DY*'
zpty -w -n inner "$line"$'\t\x02'
zpty -r inner ignored '*FINI1SHED*'
zpty -d inner
cat completed
END
        ;;
esac
