# shellcheck shell=bash
# Completes commands and options from the program's own help, and otherwise file names.

_retrace() {
  local typed=${COMP_WORDS[COMP_CWORD]} command=("$1") word choices
  _retrace_commands() {
    "${command[@]}" --help 2>/dev/null | sed -n '/^Subcommands:/,$s/^  \([a-z0-9][a-z0-9]*\) .*/\1/p'
  }
  choices=$(_retrace_commands)
  for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    grep -qxF -- "$word" <<<"$choices" || break
    command+=("$word")
    choices=$(_retrace_commands)
  done

  if [[ ${COMP_WORDS[COMP_CWORD - 1]} == --link ]]; then
    choices="stdio ros2"
  elif [[ ${COMP_WORDS[COMP_CWORD - 1]} == --set ]]; then
    # shellcheck disable=SC2016  # The backticks are Markdown's.
    choices=$("$1" settings | sed -n '/^## Navigation/,$s/^| `\([^`]*\)`.*/\1=/p')
    compopt -o nospace 2>/dev/null
  elif [[ $typed == -* ]]; then
    choices=$("${command[@]}" --help 2>/dev/null | sed -n 's/^  \(-h,\)\?\(--[a-z0-9-]*\).*/\2/p')
  fi
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$typed")
}

complete -o default -F _retrace retrace
