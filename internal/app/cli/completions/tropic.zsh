#compdef tropic
# Load with: source <(tropic completion zsh)
_tropic_data() { compset -P 1 '*=' && _files; }

_tropic() {
  local state line
  local -a own
  case $words[2] in
    fmt) own=('-w[rewrite the files]' '-l[list the files that differ]') ;;
    lsp) own=('--stdio[serve on standard input and output]') ;;
  esac
  _arguments $own \
    '-e[run the text]:code:' \
    '--json[show values as JSON lines]' \
    '*--set[give a param a value]:name=EXPR:' \
    '*--data[give a param a table]:name=FILE:_tropic_data' \
    '--timeout[stop after this long]:time:' \
    '--max-memory[limit the memory in live values]:size:' \
    '--help[describe the commands]' \
    '--version[print the version]' \
    '1: :->first' '*: :->rest' && return
  case $state:$line[1] in
    first:*) compadd SUBCOMMANDS; _files -g '*.trop' ;;
    rest:help) compadd HELP_NAMES ;;
    rest:completion) compadd bash zsh fish ;;
    rest:lsp | rest:version) ;;
    rest:*) _files -g '*.trop' ;;
  esac
}
compdef _tropic tropic
