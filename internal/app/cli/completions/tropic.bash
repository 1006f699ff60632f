# Load with: source <(tropic completion bash)
_tropic() {
  local word=${COMP_WORDS[COMP_CWORD]} words=
  case ${COMP_WORDS[COMP_CWORD - 1]} in
    help) words="HELP_NAMES" ;;
    completion) words="bash zsh fish" ;;
    -e | --set | --data | --timeout | --max-memory | =) return ;;
    *)
      if [[ $word == -* ]]; then
        words="-e --json --set --data --timeout --max-memory --help --version"
      else
        ((COMP_CWORD == 1)) && words="run check help version completion"
        mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word"; compgen -f -X '!*.trop' -- "$word"; compgen -d -- "$word")
        return
      fi
      ;;
  esac
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}
complete -o filenames -o default -F _tropic tropic
