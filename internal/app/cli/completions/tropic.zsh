#compdef tropic
# Load with: source <(tropic completion zsh)
_tropic() {
  local state line
  _arguments \
    '-e[run the text]:code:' \
    '--json[show values as JSON lines]' \
    '*--set[give a param a value]:name=EXPR:' \
    '*--data[give a param a table]:name=FILE:' \
    '--timeout[stop after this long]:time:' \
    '--max-memory[limit the memory in live values]:size:' \
    '1: :->first' '*: :->rest'
  case $state:$line[1] in
    first:*) compadd run check help version completion; _files -g '*.trop' ;;
    rest:help) compadd HELP_NAMES ;;
    rest:completion) compadd bash zsh fish ;;
    rest:*) _files -g '*.trop' ;;
  esac
}
compdef _tropic tropic
