import { type Command, command, type Group, heading } from '../definition.ts'
import { flagOf, GLOBAL_OPTIONS, namesOf } from '../options.ts'
import { lines } from '../text.ts'

interface Tree {
  readonly Name: string
  readonly Subcommands: Tree[]
  readonly Options: { readonly Names: string[] }[]
}

export const commands: Group = {
  commands: command({
    summary: 'List every command',
    options: { flags: { type: 'boolean', alias: 'f', help: 'With their options' } },
    run: async ({ registry }) => treeOf(await registry.all()),
    text: (tree, { options }) => lines(describe(tree, '', options.flags === true).sort()),
  }),

  'commands completion': heading('Print a script that completes commands and options in a shell'),
  'commands completion bash': completion('bash', 'eval "$(hashloom commands completion bash)"', bash),
  'commands completion fish': completion('fish', 'hashloom commands completion fish | source', fish),
  'commands completion zsh': completion(
    'zsh',
    'eval "$(hashloom commands completion zsh)"',
    (words) => `autoload -U +X compinit bashcompinit && compinit && bashcompinit\n${bash(words)}`,
  ),
}

function treeOf(all: ReadonlyMap<string, Command>): Tree {
  const trees = new Map<string, Tree>()
  for (const [name, { options = {} }] of [['', { options: GLOBAL_OPTIONS }] as const, ...all]) {
    const words = name.split(' ')
    const Options = Object.entries(options).map(([each, option]) => ({ Names: namesOf(each, option) }))
    const tree = { Name: words.pop() || 'hashloom', Subcommands: [], Options }
    trees.get(words.join(' '))?.Subcommands.push(tree)
    trees.set(name, tree)
  }
  return trees.get('')!
}

function describe({ Name, Subcommands, Options }: Tree, parent: string, flags: boolean): string[] {
  const name = `${parent} ${Name}`.trimStart()
  const shown = flags && parent !== '' ? Options : []
  return [
    name,
    ...shown.map(({ Names }) => Names.map((each) => `${name} ${flagOf(each)}`).join(' / ')),
    ...Subcommands.flatMap((tree) => describe(tree, name, flags)),
  ]
}

/** What may follow each command: its subcommands, and its options. */
type Words = readonly (readonly [name: string, subcommands: string, flags: string])[]

function wordsOf({ Name, Subcommands, Options }: Tree, parent = ''): Words {
  const name = `${parent} ${Name}`.trimStart()
  const flags = ['help', ...Options.flatMap(({ Names }) => Names)].map(flagOf)
  const own = [name, Subcommands.map((tree) => tree.Name).join(' '), flags.join(' ')] as const
  return [own, ...Subcommands.flatMap((tree) => wordsOf(tree, name))]
}

function completion(shell: string, usage: string, script: (words: Words) => string): Command {
  return command({
    summary: `Print the completion script for ${shell}`,
    description: `In the shell's start-up file:\n\n  ${usage}`,
    cliOnly: true,
    run: async ({ registry }) => new TextEncoder().encode(script(wordsOf(treeOf(await registry.all())))),
  })
}

function bash(words: Words): string {
  const cases = words.map(([name, subcommands, flags]) => `    '${name}') names='${subcommands}' flags='${flags}' ;;`)
  return `_hashloom_words() {
  case $1 in
${lines(cases)}    *) return 1 ;;
  esac
}
_hashloom() {
  local name=hashloom names flags index current=\${COMP_WORDS[COMP_CWORD]}
  _hashloom_words hashloom
  for ((index = 1; index < COMP_CWORD; index++)); do
    _hashloom_words "$name \${COMP_WORDS[index]}" && name="$name \${COMP_WORDS[index]}"
  done
  [[ $current == -* ]] && names=$flags
  COMPREPLY=($(compgen -W "$names" -- "$current"))
}
complete -o default -F _hashloom hashloom
`
}

function fish(words: Words): string {
  const rules = words.flatMap(([name, subcommands, flags]) => {
    const rule = `complete -c hashloom -n '_hashloom_at "${name}"'`
    const options = flags.replace(/(?<=^| )--?/g, (dashes) => (dashes === '-' ? '-s ' : '-l '))
    return [`${rule} ${options}`, ...(subcommands ? [`${rule} -f -a '${subcommands}'`] : [])]
  })
  return `set -g _hashloom_names ${words.map(([name]) => `'${name}'`).join(' ')}
function _hashloom_at
  set -l name hashloom
  for word in (commandline -opc)[2..]
    contains -- "$name $word" $_hashloom_names; and set name "$name $word"
  end
  test $name = $argv[1]
end
${lines(rules)}`
}
