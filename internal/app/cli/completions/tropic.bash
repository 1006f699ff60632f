# Load with: source <(tropic completion bash)
_tropic_words() { mapfile -t COMPREPLY < <(compgen -W "$1" -- "$2"); }

# Only paths are completed as file names, or a folder called check would give the command a slash.
_tropic_paths() {
  compopt -o filenames 2>/dev/null
  mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -f -X "$1" -- "$2"; compgen -d -- "$2")
}

_tropic() {
  local word=${COMP_WORDS[COMP_CWORD]} i subcommand= flag= flags="-e --json --set --data --timeout --max-memory --help --version"
  COMPREPLY=()
  # Bash makes a word of each =, so --data t=FILE arrives as four.
  for ((i = 1; i < COMP_CWORD; i++)); do
    case ${COMP_WORDS[i]} in
      -e | --set | --data | --timeout | --max-memory) flag=${COMP_WORDS[i]} ;;
      -* | =) ;;
      *)
        [[ -z $flag && -z $subcommand ]] && subcommand=${COMP_WORDS[i]}
        [[ ${COMP_WORDS[i + 1]} == = ]] || flag=
        ;;
    esac
  done
  if [[ -n $flag ]]; then
    [[ $flag == --data && ($word == = || ${COMP_WORDS[COMP_CWORD - 1]} == =) ]] && _tropic_paths '' "${word#=}"
    return 0
  fi
  case $subcommand:$word in
    fmt:-*) _tropic_words "-w -l" "$word" ;;
    lsp:*) _tropic_words "--stdio" "$word" ;;
    *:-*) _tropic_words "$flags" "$word" ;;
    help:*) _tropic_words "HELP_NAMES" "$word" ;;
    completion:*) _tropic_words "bash zsh fish" "$word" ;;
    version:*) ;;
    :*)
      _tropic_words "SUBCOMMANDS" "$word"
      if ((${#COMPREPLY[@]} == 0)); then
        _tropic_paths '!*.trop' "$word"
      else
        mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -f -X '!*.trop' -- "$word"; compgen -d -S / -X "${COMPREPLY[0]}" -- "$word")
      fi
      ;;
    *) _tropic_paths '!*.trop' "$word" ;;
  esac
  return 0
}
complete -o default -F _tropic tropic
