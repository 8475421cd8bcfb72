import { existsSync } from 'node:fs'
import { basename, dirname, join, relative, resolve, sep } from 'node:path'
import type { DriveDifference, Moment } from '@hashloom/drive'
import { pullFolder, syncedFolders } from '@hashloom/drive/node'
import { HashloomError } from '@hashloom/interface'
import { mirrorsOf } from '../../config/mirrors.ts'
import type { CommandContext, Terminal } from '../../context.ts'
import { command, type Group } from '../../definition.ts'
import { escapeControls, escapeName, formatSize } from '../../text.ts'
import { inCliWords, passwords, withPasswords } from '../db/open.ts'
import { formatTime, parseMoment, parseTime, TIME_HELP } from './moment.ts'
import { DRIVE_ARG, DRIVE_KEY_OPTIONS, type Drive, type DriveTarget, openDrive } from './open.ts'
import { pruneCommand } from './prune.ts'
import { realOrGiven } from './settings.ts'

async function* withDrive<Value>(
  context: CommandContext,
  target: DriveTarget,
  work: (drive: Drive) => AsyncIterable<Value>,
): AsyncGenerator<Value> {
  const drive = await openDrive(context, target)
  try {
    yield* work(drive)
  } catch (error) {
    inCliWords(error)
  } finally {
    await drive.close()
  }
}

function valueOfDifference({ path, from, to }: DriveDifference): {
  kind: string
  path: string
  size: number | undefined
} {
  const kind = to === undefined ? 'removed' : from === undefined ? 'added' : 'changed'
  return { kind, path: (to ?? from)!.type === 'directory' ? `${path}/` : path, size: to?.cid && to.size }
}

const differenceText = ({ kind, path }: { kind: string; path: string }): string =>
  `${kind.padEnd(8)} ${escapeName(path)}\n`

/** Whether it is a directory now, or was never a file. */
async function isDirectory(drive: Drive, path: string, signal: AbortSignal): Promise<boolean> {
  for await (const { versions } of drive.versions({ path, signal })) if (versions[0]?.type === 'directory') return true
  for await (const _ of drive.history(path, { signal })) return false
  return true
}

export const pastCommands: Group = {
  'drive prune': pruneCommand,

  'drive history': command({
    summary: 'List the versions of a file in a drive, or the changes in a directory, newest first',
    args: { drive: DRIVE_ARG, path: { help: 'The file or the directory' } },
    options: DRIVE_KEY_OPTIONS,
    network: 'optional',
    run: (request) =>
      withDrive(request, { ...request.options, drive: request.args.drive }, async function* (drive) {
        const { args, signal, formatCid } = request
        const recursive = await isDirectory(drive, args.path, signal)
        for await (const change of drive.history(args.path, { recursive, signal })) {
          const { type, cid, hash, author, time, device } = change
          yield {
            type,
            cid: cid && formatCid(cid),
            hash,
            author,
            time,
            device,
            size: change.cid && change.size,
            path: recursive ? change.path : undefined,
          }
        }
      }),
    text({ type, cid, author, time, size, device, path }) {
      const facts = [
        time && formatTime(time),
        size !== undefined && formatSize(size),
        device && `on ${escapeName(device)}`,
        path && escapeName(path),
      ]
      return `${[`${cid ?? type} by ${escapeName(author)}`, ...facts.filter(Boolean)].join('  ')}\n`
    },
    cli: withPasswords,
  }),

  'drive diff': command({
    summary: 'List what has changed in a drive between two moments',
    description: `A moment is the hash of an entry, from 'hashloom drive history --json', or ${TIME_HELP}.`,
    args: {
      drive: DRIVE_ARG,
      from: { help: 'The earlier moment' },
      to: { help: 'The later one. The default is now', optional: true },
    },
    options: { path: { type: 'string', default: '/', help: 'Only at or below this path' }, ...DRIVE_KEY_OPTIONS },
    network: 'optional',
    run: (request) =>
      withDrive(request, { ...request.options, drive: request.args.drive }, async function* (drive) {
        const { args, options, signal } = request
        const to = args.to === undefined ? undefined : parseMoment(args.to, 'the later moment')
        yield* (await drive.diff(options.path, parseMoment(args.from, 'the earlier moment'), to, { signal })).map(
          valueOfDifference,
        )
      }),
    text: differenceText,
    cli: withPasswords,
  }),

  'drive restore': command({
    summary: 'Bring back a file or a directory as it was, as a new change',
    description: `What it replaces stays in the history. A change that was not pushed is never overwritten: the restored version is
written beside it.

  hashloom drive restore notes/plan.txt --back=1
  hashloom drive restore notes/drafts --before="2026-03-01 14:30"`,
    args: { path: { help: 'In a synced folder; or with --drive, in that drive' } },
    options: {
      back: { type: 'integer', help: '1 is the version before the current one' },
      before: { type: 'string', help: `As it was at ${TIME_HELP}` },
      entry: {
        type: 'string',
        help: "As it was just after the entry with this hash, from 'hashloom drive history --json'",
      },
      drive: { type: 'string', alias: 'd', help: 'Restore in this drive, and change no folder' },
      ...DRIVE_KEY_OPTIONS,
    },
    network: 'optional',
    run(request) {
      const { args, options, signal } = request
      const { back, before, entry: version, drive } = options
      if (drive === undefined) throw new HashloomError('ERR_INVALID', 'the option "drive" is needed')
      if ([back, before, version].filter((given) => given !== undefined).length !== 1) {
        throw new HashloomError('ERR_INVALID', 'say which version, with one of --back, --before and --entry')
      }
      const moment: Moment = { back, version, before: before === undefined ? undefined : parseTime(before, '--before') }
      return withDrive(request, { ...options, drive }, async function* (opened) {
        yield* (await opened.restore(args.path, moment, { signal })).map(valueOfDifference)
      })
    },
    text: differenceText,
    async cli(cli) {
      const { args, options, signal, run, show } = cli
      // The daemon may be in another time zone.
      const before = options.before === undefined ? undefined : parseTime(options.before, '--before').toISOString()
      const folder = options.drive === undefined ? await folderHolding(cli, args.path, signal) : undefined
      const changes = { ...passwords(options), before, drive: folder?.address ?? options.drive }
      for await (const value of run(changes, { path: folder?.inner ?? args.path })) await show(value)
      if (folder !== undefined) await bringToFolder(cli, folder, passwords(options))
    },
  }),
}

/** The repository now has the restored content, so this needs no peer. */
async function bringToFolder(
  cli: CommandContext & { readonly terminal: Terminal },
  { path, address }: { path: string; address: string },
  keys: ReturnType<typeof passwords>,
): Promise<void> {
  if (mirrorsOf(cli.config).some(({ Folder, Mode }) => Folder === path && Mode === 'send-only')) {
    return cli.terminal.warn('The drive has it. The folder is send-only, so it is left as it is.\n')
  }
  const drive = await openDrive(cli, { ...keys, drive: address })
  const own = realOrGiven(cli.directory!)
  await pullFolder(drive, path, {
    repository: (await cli.node()).repository,
    exclude: (each) => join(path, each) === own,
    onEvent({ kind, path, copy, error }) {
      if (error) cli.terminal.warn(`cannot write ${escapeName(path)}: ${escapeControls(error.message)}\n`)
      if (kind === 'conflict')
        cli.terminal.warn(`${escapeName(path)} has a change that was not pushed; see ${escapeName(copy!)}\n`)
    },
    signal: cli.signal,
  }).finally(() => drive.close())
}

/** The innermost synced folder that holds `path`, which need not exist. */
async function folderHolding(
  { node }: CommandContext,
  path: string,
  signal: AbortSignal,
): Promise<{ path: string; address: string; inner: string }> {
  const folders = await syncedFolders((await node()).repository, '/', { signal })
  const place = placeOf(resolve(path))
  const folder = folders.findLast((each) => place === each.path || place.startsWith(each.path + sep))
  if (folder !== undefined) return { ...folder, inner: `/${relative(folder.path, place).split(sep).join('/')}` }
  throw new HashloomError(
    'ERR_NOT_FOUND',
    `${JSON.stringify(path)} is in no synced folder; name its drive with --drive`,
  )
}

/** With the links above it followed. If it is a link itself, that is what is restored. */
function placeOf(path: string): string {
  const parent = dirname(path)
  return join(existsSync(parent) ? realOrGiven(parent) : placeOf(parent), basename(path))
}
