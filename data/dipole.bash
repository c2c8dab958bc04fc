# shellcheck shell=bash
# Completion for Dipole's programs, from what their --help lists.

_dipole_complete() {
  local current=$2 previous=$3 help words=
  local -a command=("$1")

  if [ "$current" = = ]; then
    current=
  elif [ "$previous" = = ]; then
    previous=${COMP_WORDS[COMP_CWORD - 2]}
  fi
  help=$(LC_ALL=C.UTF-8 "$1" --help 2>/dev/null)
  words=$(sed -n 's/^  \([a-z][a-z-]*\)   *[^ ].*/\1/p' <<<"$help")
  if [ "$COMP_CWORD" -gt 1 ] && grep -qxF -e "${COMP_WORDS[1]}" <<<"$words"; then
    command+=("${COMP_WORDS[1]}")
    help=$(LC_ALL=C.UTF-8 "${command[@]}" --help 2>/dev/null)
  fi

  if [[ $current == -* ]]; then
    words=$(grep -oE '^  (-[a-z], )?--[a-z0-9-]+' <<<"$help" | grep -oE -- '--.*')
  elif [[ $previous =~ ^--[a-z-]+$ ]]; then
    # The choices of an option; a placeholder in capitals is none.
    words=$(sed -n "s/^  .*$previous=\([^ ]*|[^ ]*\) .*/\1/p" <<<"$help" | tr '|' '\n' | sed 's/=.*//' |
      grep -vE '^[A-Z]{2,}$|^N$')
  elif [ "$COMP_CWORD" -eq 2 ] && [ "$previous" = figure ]; then
    words=$(grep -oE 'strips(\|[a-z-]+)+' <<<"$help" | tr '|' '\n')
  elif [ "$COMP_CWORD" -gt 1 ]; then
    words=
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

complete -o default -F _dipole_complete dipole dipole-cli dipole-centre dipole-chain dipole-gateway dipole-recorder
