import { existsSync, realpathSync } from 'node:fs'
import { basename, join, resolve } from 'node:path'
import { parseCid, walk } from '@hashloom/dag'
import {
  driveOfFolder,
  type FolderDrive,
  type FolderEvent,
  type FolderOptions,
  folderStatus,
  mirrorFolder,
  pullFolder,
  pushFolder,
} from '@hashloom/drive/node'
import { HashloomError } from '@hashloom/interface'
import {
  type ArgumentsOf,
  type CliRequest,
  command,
  type Group,
  type OptionsOf,
  type Request,
} from '../../definition.ts'
import { escapeControls, escapeName } from '../../text.ts'
import { openDrive, PEER_OPTION } from './open.ts'

// `run` does what needs the network, in the daemon if there is one, and never looks at the folder. The `cli` hook then
// works on the folder in this process, through the repository that both share.

const ARGS = { folder: { help: 'The folder. The default is the current one', optional: true } } as const

const OPTIONS = {
  drive: {
    type: 'string',
    alias: 'd',
    help: "A name or an address. The default is the folder's last drive, or else the folder's name",
  },
  create: { type: 'boolean', help: 'Create the drive if none has that name' },
  ...PEER_OPTION,
  reset: { type: 'boolean', help: 'Forget what the folder held, so that nothing is removed on either side' },
  'allow-empty': { type: 'boolean', help: 'Accept a folder that was emptied or replaced, and push that' },
  quiet: { type: 'boolean', alias: 'q', help: 'Do not list the changes' },
  prefetch: { type: 'string', help: 'Over RPC: only fetch the file with this CID into the repository' },
} as const

type Args = ArgumentsOf<typeof ARGS>
type Options = OptionsOf<typeof OPTIONS>
type Event = Omit<FolderEvent, 'error'>
type Value = { address: string } | { root: string } | Event
type Cli = CliRequest<Args, Options, Value>

async function prepare(request: Request<Args, Options>, wait: boolean): Promise<Value> {
  const { options, signal } = request
  if (options.drive === undefined) throw new HashloomError('ERR_INVALID', 'the option "drive" is needed')
  if (options.prefetch !== undefined) {
    const cid = parseCid(options.prefetch)
    const session = (await request.node()).blocks.session(cid)
    try {
      for await (const _ of walk(session, [cid], { signal }));
    } finally {
      session.close()
    }
    return { address: options.drive }
  }
  const drive = await openDrive(request, { ...options, drive: options.drive, wait })
  await drive.close()
  return { address: drive.address }
}

function text(value: Value): string {
  if ('address' in value) return `${value.address}\n`
  if ('root' in value) return `${value.root}\n`
  const { direction, kind, path, copy } = value
  return `${direction} ${kind.padEnd(8)} ${escapeName(path)}${copy === undefined ? '' : ` -> ${escapeName(copy)}`}\n`
}

function realOrGiven(path: string): string {
  try {
    return realpathSync.native(path)
  } catch {
    return resolve(path)
  }
}

async function inFolder(
  cli: Cli,
  { creates, showsRoot }: { creates?: true; showsRoot?: true },
  work: (drive: FolderDrive, folder: string, options: FolderOptions) => Promise<void>,
): Promise<void> {
  const { args, options, signal, terminal, run, show } = cli
  const folder = args.folder ?? '.'
  const node = await cli.node()
  const { repository } = node
  const named = options.drive ?? (await driveOfFolder(repository, folder, { signal }))
  const root = realOrGiven(folder)
  if (creates && named === undefined && !existsSync(folder))
    throw new HashloomError('ERR_NOT_FOUND', `there is no folder ${JSON.stringify(folder)}`)
  let address = ''
  for await (const value of run({
    drive: named ?? basename(root),
    create: options.create || (creates && named === undefined),
    prefetch: undefined,
  })) {
    address = (value as { address: string }).address
  }
  const drive = await node.drive(address, { signal })
  const throughDaemon: FolderDrive['read'] = async function* (file, reading) {
    if (typeof file === 'object') for await (const _ of run({ drive: address, prefetch: String(file.cid) }));
    yield* drive.read(file, reading)
  }

  const own = cli.directory && realOrGiven(cli.directory)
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
  await work(cli.remote ? { ...drive, read: throughDaemon } : drive, folder, {
    repository,
    // The repository has private keys in it, and changes with every push.
    exclude: (path) => join(root, path) === own,
    reset: options.reset,
    allowEmpty: options['allow-empty'],
    onEvent,
    signal,
  })
  await printed
  if (showsRoot) await show({ root: cli.formatCid(await drive.root({ signal })) })
  if (failures > 0) throw new HashloomError('ERR_IO', `${failures} path(s) were left as they are; see above`)
}

export const folderCommands: Group = {
  'drive push': command({
    summary: "Write a folder's changes to a drive, and print the drive's root CID",
    description: `Only files that have changed are read. Hidden files are included. The first push of a folder makes a drive of its
name, unless --drive names one; after that the folder remembers its drive.

  hashloom drive push notes
  hashloom drive push notes --drive=/orbitdb/zdpu…`,
    args: ARGS,
    options: OPTIONS,
    network: 'optional',
    run: (request) => prepare(request, false),
    text,
    cli: (cli) => inFolder(cli, { creates: true, showsRoot: true }, pushFolder),
  }),

  'drive pull': command({
    summary: "Bring a folder up to a drive, and print the drive's root CID",
    description: `A change that was not pushed is never overwritten: the drive's version is written beside it, as is the other version
of a conflict. Remove that copy and push, and the conflict is resolved.

  hashloom drive pull notes --drive=/orbitdb/zdpu… --peer=/ip4/…/p2p/12D3…`,
    args: ARGS,
    options: OPTIONS,
    network: 'own',
    run: (request) => prepare(request, true),
    text,
    cli: (cli) => inFolder(cli, { showsRoot: true }, pullFolder),
  }),

  'drive status': command({
    summary: 'List what a push and a pull of a folder would change, and the conflicts',
    args: ARGS,
    options: OPTIONS,
    network: 'optional',
    run: (request) => prepare(request, true),
    text,
    cli: (cli) =>
      inFolder(cli, {}, async (drive, folder, options) => {
        for (const event of await folderStatus(drive, folder, options)) options.onEvent?.(event)
      }),
  }),

  'drive mirror': command({
    summary: 'Keep a folder and a drive in step both ways, until interrupted',
    description: `It uses the daemon's network if one is running. Otherwise it reaches the peers that --peer names, and listens for none.`,
    args: ARGS,
    options: OPTIONS,
    network: 'own',
    run: (request) => prepare(request, true),
    text,
    cli: (cli) =>
      inFolder(cli, { creates: true }, async (drive, folder, options) => {
        const { network } = await cli.node()
        let rounds = 0
        function onRound(): void {
          if (rounds++ === 0) cli.terminal.warn(`Mirroring ${escapeName(folder)} and ${drive.address}\n`)
          // A peer that went away is tried again in each round. The folder is mirrored meanwhile.
          for (const peer of cli.options.peer ?? []) network?.connect(peer, { signal: cli.signal }).catch(() => {})
        }
        return mirrorFolder(drive, folder, { ...options, onRound })
      }),
  }),
}
