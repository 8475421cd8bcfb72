import { isDeepStrictEqual } from 'node:util'
import { HashloomError, messageOf } from '@hashloom/interface'
import { checkConfig } from '../config/check.ts'
import { type Config, type ConfigTree, isTree, setValueAt, valueAt } from '../config/config.ts'
import { backUpConfig } from '../config/file.ts'
import { parseSettings } from '../config/json.ts'
import { knownKey } from '../config/keys.ts'
import { applyProfile, PROFILES } from '../config/profiles.ts'
import { keepSecrets, withoutSecrets } from '../config/secrets.ts'
import type { CommandContext } from '../context.ts'
import { command, type Group, heading } from '../definition.ts'
import { readBytes } from '../input.ts'
import { lines, table } from '../text.ts'

const MAX_CONFIG = 4 * 1024 * 1024
/** Kubo's sections that mean nothing here. A script may set them, and is told so. */
const KUBO_ONLY =
  /^(AutoConf|AutoNAT|AutoTLS|Bitswap|Experimental|HTTPRetrieval|Internal|Migration|Mounts|Plugins|Provider|Pubsub|Reprovider|Version)$/i

const EXPAND_AUTO = { 'expand-auto': { type: 'boolean', help: '', refused: 'there is no AutoConf' } } as const
const indented = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`

export const commands: Group = {
  config: command({
    summary: 'Read and change the configuration',
    description: `The keys are Kubo's. A running daemon takes a change up when it is started again.
The node's private key is not among them: see 'hashloom key'.

  hashloom config Addresses.API
  hashloom config --json Import.CidVersion 1`,
    args: {
      key: { help: 'Such as Addresses.API' },
      value: { help: 'The new value: text, unless an option says otherwise', optional: true },
    },
    options: {
      bool: { type: 'boolean', help: 'The value is true or false' },
      json: { type: 'boolean', help: 'The value is JSON' },
      ...EXPAND_AUTO,
    },
    async run(request) {
      const { key, value: given } = request.args
      if (given !== undefined && /^identity\.peerid$/i.test(key)) {
        throw new HashloomError('ERR_DENIED', "the peer id follows from the private key; see 'hashloom key rotate'")
      }
      if (/^identity(\.privkey)?$/i.test(key) || (given !== undefined && /^identity\./i.test(key))) {
        throw new HashloomError('ERR_DENIED', 'cannot show or change private key through API')
      }
      if (/^pinning(\.remoteservices(\..*)?)?$/i.test(key) && !/\.(api\.endpoint|policies(\..*)?)$/i.test(key)) {
        throw new HashloomError('ERR_DENIED', 'cannot show or change pinning services credentials')
      }
      if (request.overRpc && given !== undefined && /^drive(\.mirrors(\..*)?)?$/i.test(key)) {
        throw new HashloomError(
          'ERR_DENIED',
          "Drive.Mirrors names folders of the daemon's machine, so it is set only there",
        )
      }
      if (given === undefined) return { Key: key, Value: await readValue(key, request) }
      if (/^pinning\..*\.api\.endpoint$/i.test(key)) {
        throw new HashloomError('ERR_DENIED', "an endpoint is changed together with its key, by 'pin remote service'")
      }
      const section = key.split('.')[0]!
      if (knownKey(section) === undefined && !KUBO_ONLY.test(section)) {
        throw new HashloomError('ERR_INVALID', `failed to set config value: ${section} not found`)
      }
      const value = request.options.json || request.options.bool ? parseValue(given, request.options.json) : given
      await change(request.config, (tree) => setValueAt(tree, knownKey(key) ?? key, value))
      return { Key: key, Value: value }
    },
    text: ({ Value }, { args }) =>
      args.value !== undefined ? '' : typeof Value === 'string' ? `${Value.trim()}\n` : indented(Value),
    async cli({ args, remote, run, show, terminal }) {
      for await (const value of run()) await show(value)
      const unread = args.value !== undefined && !remote && knownKey(args.key) === undefined
      if (unread) terminal.warn(`warning: ${args.key} is saved, but Hashloom does not read it\n`)
    },
  }),

  'config show': command({
    summary: 'Print the configuration, without its secrets',
    options: EXPAND_AUTO,
    run: async (request) => ({ ...withoutSecrets(request.config.read()), Identity: { PeerID: await peerId(request) } }),
  }),

  'config replace': command({
    summary: 'Replace the configuration',
    description: "The node's keys and pinning services stay, and so do the RPC secrets unless the file names them.",
    files: { name: 'file', help: 'The new configuration, as JSON' },
    async run({ config, file, overRpc }) {
      const next = await readConfigFile(file())
      if (valueAt(next, 'Identity.PrivKey')) {
        throw new HashloomError(
          'ERR_DENIED',
          "setting private key with API is not supported; see 'hashloom key rotate --from'",
        )
      }
      setValueAt(next, 'Identity', undefined)
      await checkConfig(next)
      await config.update((present) => {
        keepSecrets(next, present)
        if (overRpc && (valueAt(next, 'Drive') ?? valueAt(present, 'Drive')))
          setValueAt(next, 'Drive', valueAt(present, 'Drive'))
        return next
      })
    },
  }),

  'config edit': command({
    summary: 'Open the configuration in $VISUAL or $EDITOR',
    cliOnly: true,
    async run({ config }) {
      const editor = process.env.VISUAL || process.env.EDITOR
      if (!editor) throw new HashloomError('ERR_INVALID', 'set $EDITOR to the editor that you use')
      const { existsSync } = await import('node:fs')
      const { spawnSync } = await import('node:child_process')
      // A file that cannot be read is the best reason to edit it.
      if (!existsSync(config.path!)) await config.update(() => undefined)
      const { status } = spawnSync('sh', ['-c', `${editor} "$1"`, 'sh', config.path!], { stdio: 'inherit' })
      if (status !== 0) throw new HashloomError('ERR_INVALID', `the editor, ${editor}, failed`)
      await checkConfig(config.read())
    },
  }),

  'config profile': heading(
    'Change several keys at once',
    table(
      Object.entries(PROFILES).map(([name, { summary }]) => [`  ${name}`, summary]),
      { padding: 2 },
    ).replace(/^/, 'The profiles:\n'),
  ),

  'config profile apply': command({
    summary: 'Apply a profile',
    description: 'The configuration as it was is kept beside it, as config-pre-<profile>-<time>.',
    args: { profile: { help: "Its name; see 'hashloom config profile'" } },
    options: { 'dry-run': { type: 'boolean', help: 'Only show what would change' } },
    async run({ args, options, config }) {
      const [before, after] = [config.read(), config.read()]
      applyProfile(after, args.profile)
      if (!options['dry-run']) {
        await checkConfig(after)
        if (!isDeepStrictEqual(before, after)) await backUpConfig(config, `pre-${args.profile}`)
        await config.update((tree) => void applyProfile(tree, args.profile))
      }
      return { OldCfg: withoutSecrets(before), NewCfg: withoutSecrets(after) }
    },
    text: ({ OldCfg, NewCfg }) => lines(differences(OldCfg, NewCfg, '')),
  }),
}

export async function readConfigFile(source: AsyncIterable<Uint8Array>): Promise<ConfigTree> {
  const tree = parseJson(await readBytes(source, MAX_CONFIG, 'the configuration'))
  if (isTree(tree)) return tree
  throw new HashloomError('ERR_INVALID', 'a configuration is a JSON object')
}

async function peerId({ node }: CommandContext): Promise<string> {
  return (await (await node()).keys.info('self')).id
}

async function readValue(key: string, context: CommandContext): Promise<unknown> {
  if (/^identity\.peerid$/i.test(key)) return peerId(context)
  const tree = context.config.read()
  const value = valueAt(context.overRpc ? withoutSecrets(tree) : tree, key)
  if (value !== undefined) return value
  if (valueAt(tree, key) !== undefined) throw new HashloomError('ERR_DENIED', `${key} is not shown over RPC`)
  throw new HashloomError('ERR_NOT_FOUND', `failed to get config value: ${key} not found`)
}

function parseValue(text: string, json: boolean | undefined): unknown {
  if (!json && text !== 'true' && text !== 'false') {
    throw new HashloomError('ERR_INVALID', `--bool takes true or false, not ${JSON.stringify(text)}`)
  }
  return parseJson(text)
}

function parseJson(source: Uint8Array | string): unknown {
  try {
    return parseSettings(source)
  } catch (error) {
    throw new HashloomError('ERR_INVALID', `failed to unmarshal json: ${messageOf(error)}`)
  }
}

/** Tries the edit on a copy first. */
async function change(config: Config, edit: (tree: ConfigTree) => void): Promise<void> {
  const draft = config.read()
  edit(draft)
  await checkConfig(draft)
  await config.update((tree) => void edit(tree))
}

function differences(before: unknown, after: unknown, key: string): string[] {
  if (isDeepStrictEqual(before, after)) return []
  if (!isTree(after)) return [`${key}: ${JSON.stringify(before ?? null)} -> ${JSON.stringify(after ?? null)}`]
  const old = isTree(before) ? before : {}
  const names = Object.keys({ ...old, ...after })
  return names.flatMap((name) => differences(old[name], after[name], key === '' ? name : `${key}.${name}`))
}
