import { setMaxListeners } from 'node:events'
import { existsSync } from 'node:fs'
import { basename, join } from 'node:path'
import { parseCid, walk } from '@hashloom/dag'
import {
  checkOutFolder,
  driveOfFolder,
  type FolderDrive,
  type FolderEvent,
  type FolderOptions,
  folderStatus,
  mirrorFolder,
  pullFolder,
  pushFolder,
} from '@hashloom/drive/node'
import { HashloomError, hasCode } from '@hashloom/interface'
import { isScope } from '@hashloom/scopes'
import { deviceName, type MirrorSetting } from '../../config/mirrors.ts'
import {
  type ArgumentsOf,
  type CliRequest,
  command,
  type Group,
  type OptionsOf,
  type Request,
} from '../../definition.ts'
import { escapeControls, escapeName } from '../../text.ts'
import { encryptionOf, inCliWords, passwords } from '../db/open.ts'
import { checkUnusedElsewhere, checkUnusedHere, newFolder, otherDriveNote } from './choose.ts'
import { addMirror, type MirrorValue, mirrorText, mirrorValues } from './mirrors.ts'
import { parseTime, TIME_HELP } from './moment.ts'
import { CONTENTS_WARNING, DRIVE_KEY_OPTIONS, type Drive, hasPassword, openDrive, PEER_OPTION } from './open.ts'
import { type Reach, reportReach, watchReach } from './reach.ts'
import { bulkyNote, FOLDER_SETTINGS, MODE_OPTION, modeOf, realOrGiven } from './settings.ts'

// `run` does what needs the network, in the daemon if there is one, and never looks at the folder. The `cli` hook then
// works on the folder in this process, through the repository that both share.

const ARGS = { folder: { help: 'The folder. The default is the current one', optional: true } } as const

const OPTIONS = {
  drive: {
    type: 'string',
    alias: 'd',
    help: "A name or an address. The default is the folder's last drive, or else an unused one of the folder's name",
  },
  create: { type: 'boolean', help: 'Create the drive if none has that name' },
  ...PEER_OPTION,
  ...DRIVE_KEY_OPTIONS,
  ...FOLDER_SETTINGS,
  reset: { type: 'boolean', help: 'Forget what the folder held, so that nothing is removed on either side' },
  'allow-empty': { type: 'boolean', help: 'Accept a folder that was emptied or replaced, and push that' },
  quiet: { type: 'boolean', alias: 'q', help: 'Do not list the changes' },
  prefetch: { type: 'string', help: 'Over RPC: only fetch the file with this CID into the repository' },
  watch: { type: 'boolean', help: "Over RPC: only stay connected to --peer, and report the drive's peers" },
} as const

/** Well over the files that a pull fetches at once, so that a real leak of listeners would still be reported. */
const MAX_CALLS = 64

type Args = ArgumentsOf<typeof ARGS>
type Options = OptionsOf<typeof OPTIONS>
type Event = Omit<FolderEvent, 'error'>
type Value = { address: string } | { root: string } | Event | Reach | MirrorValue
type Cli = CliRequest<Args, Options, Value>

function serve(request: Request<Args, Options>, wait: boolean): Promise<Value> | AsyncIterable<Value> {
  const { options } = request
  const { drive } = options
  if (drive === undefined) throw new HashloomError('ERR_INVALID', 'the option "drive" is needed')
  return options.watch ? watchReach(request, { ...options, drive }) : prepare(request, { ...options, drive }, wait)
}

async function prepare(
  request: Request<Args, Options>,
  options: Options & { drive: string },
  wait: boolean,
): Promise<Value> {
  const { signal } = request
  if (options.prefetch !== undefined) {
    const cid = parseCid(options.prefetch)
    const { blocks, repository } = await request.node()
    const scope = (await isScope(repository.datastore, options.drive)) ? options.drive : undefined
    const session = blocks.session(cid, { scope })
    try {
      for await (const _ of walk(session, [cid], { signal }));
    } finally {
      session.close()
    }
    return { address: options.drive }
  }
  const drive = await openDrive(request, { ...options, wait })
  await drive.close()
  return { address: drive.address }
}

function text(value: Value): string {
  if ('state' in value) return mirrorText(value)
  if ('address' in value) return `${value.address}\n`
  if ('peers' in value) return `${value.reason ?? value.peers.join(' ')}\n`
  if ('root' in value) return `${value.root}\n`
  const { direction, kind, path, copy } = value
  return `${direction} ${kind.padEnd(8)} ${escapeName(path)}${copy === undefined ? '' : ` -> ${escapeName(copy)}`}\n`
}

/** Opens the drive that is named, or that the folder remembers, or else that of the folder's name. */
async function driveFor(cli: Cli, folder: string, root: string, pushes: boolean): Promise<Drive> {
  const { options, signal, terminal, run } = cli
  const node = await cli.node()
  const keys = passwords(options)
  const remembered = await driveOfFolder(node.repository, folder, { signal })
  const named = options.drive ?? remembered
  const create = options.create || (pushes && named === undefined)
  if (pushes && named === undefined && !existsSync(folder))
    throw new HashloomError('ERR_NOT_FOUND', `there is no folder ${JSON.stringify(folder)}`)
  const fresh = remembered === undefined ? await newFolder(node, root, pushes, { signal }) : undefined
  const byName = named === undefined ? fresh : undefined
  if (byName) await checkUnusedHere(node, byName, create)

  let address: string | undefined
  try {
    for await (const value of run({
      ...keys,
      drive: named ?? basename(root),
      create,
      prefetch: undefined,
      watch: false,
    }))
      address = (value as { address: string }).address
  } catch (error) {
    if (!hasCode(error, 'ERR_NOT_FOUND')) throw error
    terminal.warn((byName && otherDriveNote(byName, undefined)) ?? '')
    if (options.drive !== undefined || remembered === undefined) throw error
    const advice = 'fetch it again with --peer, or start a new one with --drive=<name> --create'
    const message = `the folder's drive ${remembered} is not in this repository, so nothing was changed; ${advice}`
    throw new HashloomError('ERR_NOT_FOUND', message, { cause: error })
  }
  const drive = await node.drive(address!, {
    encryption: await encryptionOf(keys),
    device: deviceName(cli.config),
    signal,
  })
  if (byName) await checkUnusedElsewhere(node, byName, drive, { signal })
  if (fresh && create) terminal.warn(otherDriveNote(fresh, address) ?? '')
  return drive
}

function reachOf({ run, options }: Cli, drive: string, peer: readonly string[] | undefined): AsyncIterable<Reach> {
  return run({ ...passwords(options), drive, peer, watch: true }) as AsyncIterable<Reach>
}

/** Has the daemon, which has the network, fetch each file before it is read from the repository. */
function throughDaemon(drive: Drive, cli: Cli): FolderDrive {
  const { run, signal } = cli
  // Each call listens to the command's signal, and a pull has more under way than the ten at which Node warns.
  setMaxListeners(MAX_CALLS, signal)
  return {
    ...drive,
    async status() {
      for await (const reach of reachOf(cli, drive.address, undefined)) return reach
      return { peers: [] }
    },
    async *read(file, options) {
      try {
        const prefetch = typeof file === 'object' ? String((file.encrypted ?? file).cid) : undefined
        if (prefetch) for await (const _ of run({ drive: drive.address, prefetch, watch: false }));
      } catch (error) {
        // While the daemon is away, what is in the repository can still be read.
        if (!hasCode(error, 'ERR_UNREACHABLE')) throw error
      }
      yield* drive.read(file, options)
    },
  }
}

async function inFolder(
  cli: Cli,
  { pushes = false, showsRoot }: { pushes?: boolean; showsRoot?: true },
  work: (drive: FolderDrive, folder: string, options: FolderOptions) => Promise<void>,
): Promise<void> {
  const { args, options, signal, terminal, show } = cli
  const folder = args.folder ?? '.'
  const root = realOrGiven(folder)
  const { repository } = await cli.node()
  // The repository has private keys in it, and changes with every push.
  const own = cli.directory && realOrGiven(cli.directory)
  if (root === own)
    throw new HashloomError('ERR_INVALID', `${JSON.stringify(folder)} is the repository, which holds private keys`)
  const hasKey = hasPassword(passwords(options))
  if (pushes && hasKey) terminal.warn(`${CONTENTS_WARNING}\n`)
  const drive = await driveFor(cli, folder, root, pushes).catch(inCliWords)

  let printed = Promise.resolve()
  let failures = 0
  function onEvent({ error, ...event }: FolderEvent): void {
    if (error !== undefined) {
      failures++
      terminal.warn(`cannot ${event.direction} ${escapeName(event.path)}: ${escapeControls(error.message)}\n`)
    } else if (!options.quiet) {
      printed = printed.then(() => show(event))
      // It is awaited below. Until then, a closed pipe must not be an unhandled rejection.
      printed.catch(() => {})
    }
  }
  function onBehind(files: number): void {
    const next = pushes ? 'They are pushed again' : 'They stay in the folder, and a push writes them again'
    terminal.warn(
      `The drive lacks ${files} file(s) that it once had: it was dropped, restored or partly synced. ${next}.\n`,
    )
  }
  await work(cli.remote ? throughDaemon(drive, cli) : drive, folder, {
    repository,
    exclude: (path) => join(root, path) === own,
    metadata: options.metadata,
    gitignore: options.gitignore,
    only: options.only,
    onBulky: pushes ? (path) => terminal.warn(bulkyNote(path)) : undefined,
    reset: options.reset,
    allowEmpty: options['allow-empty'],
    hasKey,
    onEvent,
    onBehind,
    signal,
  }).catch(inCliWords)
  await printed
  if (showsRoot) await show({ root: cli.formatCid(await drive.root({ signal })) })
  if (failures > 0) throw new HashloomError('ERR_IO', `${failures} path(s) were left as they are; see above`)
}

/** Has the daemon mirror the folder, now and after each restart. */
async function detach(cli: Cli, mode: MirrorSetting['Mode']): Promise<void> {
  const { options } = cli
  if (options.reset || options['allow-empty'] || hasPassword(options)) {
    const advice = 'push or pull with --reset or --allow-empty first, and give the daemon a password by its environment'
    throw new HashloomError('ERR_INVALID', `--detach takes none of the options that hold for one run: ${advice}`)
  }
  await cli.useDaemon()
  await inFolder({ ...cli, remote: true }, { pushes: mode !== 'receive-only' }, async ({ address }, folder) => {
    await addMirror(cli, folder, { Drive: address, Mode: mode, Peers: options.peer }, options)
    await cli.show({ address })
  })
}

export const folderCommands: Group = {
  'drive push': command({
    summary: "Write a folder's changes to a drive, and print the drive's root CID",
    description: `Only files that have changed are read. Hidden files are included. The first push of a folder makes a drive of its
name, unless --drive names one; after that the folder remembers its drive. If another folder uses the drive of
that name, say with --drive whether to join it.

  hashloom drive push notes
  hashloom drive push notes --drive=/orbitdb/zdpu…`,
    args: ARGS,
    options: OPTIONS,
    network: 'optional',
    run: (request) => serve(request, false),
    text,
    cli: (cli) => inFolder(cli, { pushes: true, showsRoot: true }, pushFolder),
  }),

  'drive pull': command({
    summary: "Bring a folder up to a drive, and print the drive's root CID",
    description: `A change that was not pushed is never overwritten: the drive's version is written beside it, as is the other version
of a conflict. Remove that copy and push, and the conflict is resolved.

  hashloom drive pull notes --drive=/orbitdb/zdpu… --peer=/ip4/…/p2p/12D3…`,
    args: ARGS,
    options: {
      ...OPTIONS,
      before: { type: 'string', help: `Fill a new folder with the drive as it was at ${TIME_HELP}` },
    },
    network: 'own',
    run: (request) => serve(request, true),
    text,
    cli(cli) {
      if (cli.options.before === undefined) return inFolder(cli, { showsRoot: true }, pullFolder)
      const moment = { before: parseTime(cli.options.before, '--before') }
      return inFolder(cli, {}, (drive, folder, options) => checkOutFolder(drive, folder, moment, options))
    },
  }),

  'drive status': command({
    summary: 'List what a push and a pull of a folder would change, and the conflicts',
    description: "For a folder that the daemon mirrors, it first gives the mirror's state, peers, progress and errors.",
    args: ARGS,
    options: {
      ...OPTIONS,
      mirror: { type: 'string', help: 'Over RPC: only report the mirror of the folder with this path' },
    },
    network: 'optional',
    run: (request) =>
      request.options.mirror === undefined ? serve(request, true) : mirrorValues(request, request.options.mirror),
    text,
    cli: (cli) =>
      inFolder(cli, {}, async (drive, folder, options) => {
        for await (const value of cli.run({ mirror: realOrGiven(folder) })) await cli.show(value)
        for (const event of await folderStatus(drive, folder, options)) options.onEvent?.(event)
      }),
  }),

  'drive mirror': command({
    summary: 'Keep a folder and a drive in step, until interrupted',
    description: `It uses the daemon's network if one is running. Otherwise it reaches the peers that --peer names, and listens for none.
It dials them again when they go, waits for a daemon that restarts, and says when it has no peer.`,
    args: ARGS,
    options: {
      ...OPTIONS,
      ...MODE_OPTION,
      detach: {
        type: 'boolean',
        help: "Leave it to the daemon, which is started if need be; see 'hashloom drive mirrors'",
      },
    },
    network: 'own',
    run: (request) => serve(request, true),
    text,
    cli: async (cli) =>
      cli.options.detach
        ? detach(cli, modeOf(cli.options))
        : inFolder(cli, { pushes: modeOf(cli.options) !== 'receive-only' }, async (drive, folder, options) => {
            const warn = (text: string): void => cli.terminal.warn(text)
            const ended = new AbortController()
            const watch = (): AsyncIterable<Reach> => reachOf(cli, drive.address, cli.options.peer)
            // It ends with the command, whose signal ends the call that is under way.
            void reportReach(watch, warn, AbortSignal.any([cli.signal, ended.signal]))
            let rounds = 0
            function onRound(): void {
              if (rounds++ === 0) warn(`Mirroring ${escapeName(folder)} and ${drive.address}\n`)
            }
            await mirrorFolder(drive, folder, { ...options, mode: modeOf(cli.options), onRound }).finally(() =>
              ended.abort(),
            )
            cli.terminal.warn(`The drive was dropped, so the mirror ends. ${escapeName(folder)} keeps its files.\n`)
          }),
  }),
}
