# Completion for bash, and for zsh after bashcompinit. Options and studies come from the program itself.
# shellcheck shell=bash
_crescendo() {
    local program=$1 word=$2 before=$3 command=${COMP_WORDS[1]} words='' prefix=''
    local commands='compare advise logs run submit merge inspect methods studies cache'
    local line=${COMP_LINE:0:COMP_POINT}
    if ((COMP_CWORD == 1)) || [[ " $commands " != *" $command "* ]]; then
        command=
    fi

    if [[ $word == -* ]]; then
        words=$("$program" ${command:+"$command"} --help 2>/dev/null | grep -oE '(^  |,)--[a-z-]+' | tr -d ' ,')
    elif [[ $command == studies || ${line##* } == study:* ]]; then
        # Unless bash has cut the word at the colon, the names need their prefix.
        [[ $word == study:* ]] && prefix=study:
        words=$("$program" studies 2>/dev/null | sed -n "s/^  \([a-z-]*\) .*/$prefix\1/p")
    elif ((COMP_CWORD == 1)); then
        words=$commands
    fi

    if [[ $before == --out || $before == merge ]] && [[ $word != -* ]]; then
        mapfile -t COMPREPLY < <(compgen -d -- "$word")
    else
        mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
        if ((COMP_CWORD == 1)) && [[ $word != -* ]]; then
            mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -f -- "$word")
        fi
    fi
}
complete -o default -o filenames -F _crescendo crescendo
