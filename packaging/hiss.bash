# Bash completion for hiss. Commands and options come from --help, so they cannot go out of date.
_hiss() {
  local program=${COMP_WORDS[0]/#\~/$HOME} word=${COMP_WORDS[COMP_CWORD]} choices
  if [[ $word == -* ]]; then
    choices=$("$program" "${COMP_WORDS[@]:1:COMP_CWORD > 1}" --help 2>/dev/null |
      sed -nE 's/^  (-[a-z]),(--[a-z-]+).*/\1 \2/p; s/^  (--[a-z-]+).*/\1/p')
  elif ((COMP_CWORD == 1)); then
    choices=$("$program" --help 2>/dev/null | sed -nE '/^Subcommands:/,/^$/s/^  ([a-z]+).*/\1/p')
  else
    return 0 # the shell then offers files
  fi
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}
complete -o default -F _hiss hiss
