import { HashloomError } from '@hashloom/interface'
import type { MoveOptions, Notice } from '@hashloom/migrate'
import type { Progress, Terminal } from '../context.ts'
import { command, type Group } from '../definition.ts'
import { escapeControls, lines } from '../text.ts'
import { progressTimer, streamOf } from './dag-stream.ts'
import { encryptionOf, KEY_OPTIONS, passwords } from './db/open.ts'

type Event =
  | { Type: 'progress'; Step: string; Done: number; Total?: number | undefined }
  | { Type: 'note' | 'left'; Subject: string; Message: string }
  | { Type: 'done'; Taken: Record<string, string | number> }
  | { Type: 'database'; Address: string; Name: string; StoreType: string; Entries: number }

type Emit = (event: Event) => unknown

/** The library's advice names its own options. */
function inCliWords(message: string): string {
  return message
    .replace(/prefer: '(\w+)'/g, '--prefer=$1')
    .replace('encryption.replication', '--entry-password or $HASHLOOM_DB_ENTRY_PASSWORD')
    .replace('name one of', 'give --identity one of')
    .replace('name its folder', 'give --keystore')
    .replace('in an authorization header', 'with --kubo-auth')
}

function rethrowInCliWords(error: unknown): never {
  throw error instanceof HashloomError
    ? new HashloomError(error.code, inCliWords(error.message), { cause: error })
    : error
}

function reporting(emit: Emit, signal: AbortSignal): MoveOptions & { onNotice(notice: Notice): void } {
  const isDue = progressTimer()
  return {
    signal,
    onProgress: (Step, Done, Total) => isDue() && emit({ Type: 'progress', Step, Done, Total }),
    onNotice: ({ subject, message, left }) =>
      emit({ Type: left ? 'left' : 'note', Subject: subject, Message: inCliWords(message) }),
  }
}

function checkNothingLeft(left: number, source: string): void {
  if (left === 0) return
  const things = left === 1 ? '1 thing was' : `${left} things were`
  throw new HashloomError('ERR_INCOMPLETE', `${things} not taken, as listed; the rest has moved in. Keep ${source}`)
}

function text(event: Event): string {
  if (event.Type === 'progress') return ''
  if (event.Type === 'done')
    return lines(Object.entries(event.Taken).map(([name, value]) => `${name}:`.padEnd(14) + value))
  const line =
    event.Type === 'database'
      ? `${event.Address} ${event.StoreType} ${JSON.stringify(event.Name)}, entries: ${event.Entries}`
      : `${event.Type === 'left' ? 'NOT TAKEN ' : ''}${event.Subject}: ${event.Message}`
  return `${escapeControls(line)}\n`
}

async function showWithProgress(
  events: AsyncIterable<Event>,
  terminal: Terminal,
  show: (event: Event) => Promise<void>,
) {
  let bar: (Progress & { step?: string }) | undefined
  for await (const event of events) {
    if (event.Type !== 'progress' || event.Step !== bar?.step) {
      bar?.end()
      bar =
        event.Type === 'progress'
          ? Object.assign(terminal.progress({ unit: event.Step }), { step: event.Step })
          : undefined
    }
    if (event.Type === 'progress') bar?.update(event.Done, event.Total)
    else await show(event)
  }
}

export const commands: Group = {
  'repo import-kubo': command({
    summary: "Move in a Kubo repository's blocks, pins, files, keys, IPNS records and settings",
    description: `It changes nothing in Kubo's repository. Run it again to carry on after an interruption.
A stopped Kubo must have the default datastore. With any other, start its daemon first: it is then read through RPC.
What is not taken is listed, and the exit status is then 1.

  hashloom repo import-kubo ~/.ipfs`,
    args: { path: { help: "Kubo's folder; or the address of its RPC, which gives all but the keys" } },
    options: {
      prefer: {
        type: 'string',
        help: 'kubo or ours: whose peer id, keys and files take the place where both have one. The other is kept too',
      },
      'kubo-auth': { type: 'string', help: "The Authorization header for Kubo's RPC, such as 'Bearer SECRET'" },
    },
    cliOnly: true,
    run: ({ args, options, node, config, signal }) =>
      streamOf<Event>(async (emit) => {
        const [{ openKubo }, { takeSettings }] = await Promise.all([
          import('@hashloom/migrate'),
          import('../config/kubo.ts'),
        ])
        const authorization = options['kubo-auth']
        const kubo = await openKubo(args.path, { signal, headers: authorization ? { authorization } : {} }).catch(
          rethrowInCliWords,
        )
        const reports = reporting(emit, signal)
        const target = await node()
        const prefer = options.prefer as 'kubo' | 'ours' | undefined
        const { blocks, pins, files, keys, records, left } = await kubo
          .moveInto(target, { ...reports, prefer })
          .catch(rethrowInCliWords)
        const settings = await takeSettings(config, kubo, (subject, message) =>
          reports.onNotice({ subject, message, left: false }),
        )
        const [first] = await target.keys.list({ create: false })
        emit({
          Type: 'done',
          Taken: {
            ...(kubo.daemon && { From: kubo.daemon }),
            Blocks: blocks.total,
            Copied: blocks.copied,
            Pins: pins,
            ...(files && { Files: String(files) }),
            Keys: keys,
            Records: records,
            Settings: settings,
            ...(first?.name === 'self' && { PeerID: first.id }),
          },
        })
        checkNothingLeft(left, "Kubo's repository")
      }),
    text,
    cli: ({ run, terminal, show }) => showWithProgress(run(), terminal, show),
  }),

  'db import-orbitdb': command({
    summary: 'Move in the identities and databases of an OrbitDB folder',
    description: `Stop the application first. Its folders are not changed, and every entry is verified.
Run it again to carry on after an interruption, or with another password.
What is not taken is listed, and the exit status is then 1.

  hashloom db import-orbitdb ./orbitdb ./ipfs/blocks`,
    args: {
      directory: { help: "OrbitDB's directory" },
      blocks: { help: "The folder of Helia's block store, on the file system or in LevelDB" },
    },
    options: {
      identity: { type: 'string', help: 'The name or id of the identity to write with from now on' },
      keystore: { type: 'string', help: "OrbitDB's keystore, if it is not in its directory" },
      'entry-password': {
        ...KEY_OPTIONS['entry-password'],
        help: 'For encrypted entries. Prefer $HASHLOOM_DB_ENTRY_PASSWORD',
      },
    },
    cliOnly: true,
    run: ({ args, options, node, signal }) =>
      streamOf<Event>(async (emit) => {
        const { openOrbitDb } = await import('@hashloom/migrate')
        const folder = await openOrbitDb({ ...args, keystore: options.keystore })
        const encryption = await encryptionOf({ 'entry-password': passwords(options)['entry-password'] })
        const target = await node()
        const { blocks, identities, databases, left } = await folder.moveInto(target, {
          ...reporting(emit, signal),
          identity: options.identity,
          encryption,
        })
        for (const { address, name, type, entries } of databases) {
          emit({ Type: 'database', Address: address, Name: name, StoreType: type, Entries: entries })
        }
        emit({
          Type: 'done',
          Taken: {
            Blocks: blocks.total,
            Copied: blocks.copied,
            Databases: databases.length,
            Identities: identities,
            Writer: target.identity.id,
          },
        })
        checkNothingLeft(left, "OrbitDB's folders")
      }),
    text,
    cli: ({ run, terminal, show }) => showWithProgress(run(), terminal, show),
  }),
}
