import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs'
import { cp, writeFile } from 'node:fs/promises'
import { basename, dirname, join, relative, resolve } from 'node:path'
import type { Copied } from '@hashloom/backup'
import { HashloomError, type Repository } from '@hashloom/interface'
import { withoutStore } from '../config/secrets.ts'
import type { Terminal } from '../context.ts'
import { type Command, command } from '../definition.ts'
import { formatSize } from '../text.ts'

/** What a repository's folder holds beside its stores, apart from the configuration. */
const SETTINGS = ['swarm.key', 'denylists']

async function copy(source: Repository, target: Repository, terminal: Terminal, signal: AbortSignal): Promise<Copied> {
  const { copyRepository } = await import('@hashloom/backup')
  const progress = terminal.progress()
  return copyRepository(source, target, { signal, onProgress: progress.update }).finally(progress.end)
}

function report({ blocks, bytes, rows, removed }: Copied, terminal: Terminal): Promise<void> {
  if (terminal.json)
    return terminal.write(`${JSON.stringify({ Blocks: blocks, Bytes: bytes, Rows: rows, Removed: removed })}\n`)
  return terminal.write(
    `copied ${blocks} blocks (${formatSize(bytes)}), changed ${rows} rows, removed ${removed} blocks\n`,
  )
}

function checkWhole({ damaged }: Copied, terminal: Terminal): void {
  for (const { error } of damaged) terminal.warn(`NOT COPIED: ${error.message}\n`)
  if (damaged.length === 0) return
  const advice = "mend them with 'hashloom repo verify --repair', or delete them, and run this again"
  throw new HashloomError('ERR_CORRUPT', `${damaged.length} damaged blocks were not copied; ${advice}`)
}

/** The path with its links followed, as far as it exists. */
function realPath(path: string): string {
  return existsSync(path) ? realpathSync(path) : join(realPath(dirname(path)), basename(path))
}

function checkTarget(target: string, directory: string): void {
  const within = (outer: string, inner: string): boolean => !/^\.\.($|[/\\])|^[a-z]:/i.test(relative(outer, inner))
  if (within(realPath(directory), target) || within(target, realPath(directory))) {
    throw new HashloomError('ERR_INVALID', `${target} and the repository are one folder, or one lies inside the other`)
  }
  if (!existsSync(target) || existsSync(join(target, 'format'))) return
  if (!statSync(target).isDirectory() || readdirSync(target).some((name) => name !== 'lost+found')) {
    throw new HashloomError('ERR_EXISTS', `${target} is neither an empty folder nor a backup`)
  }
}

export const backupCommand: Command = command({
  summary: 'Copy the repository as it is now, while others write',
  description: `The copy is a repository, with the private keys and the configuration: to restore, use it as one.
Run again with the same path, this copies what is new and removes what has gone. If it is cut off, the earlier copy stays whole.
It refuses a copy that has been written to. Collections free nothing while it runs.`,
  args: { path: { help: 'A new or empty folder on a local disk, or an earlier backup' } },
  cliOnly: true,
  run() {},
  async cli({ args, node, config, directory, terminal, signal }) {
    if (!existsSync(join(directory!, 'format')) && !existsSync(config.path!)) {
      throw new HashloomError('ERR_NOT_FOUND', `there is no repository at ${directory}`)
    }
    if (args.path === '') throw new HashloomError('ERR_INVALID', 'the path is empty')
    const target = realPath(resolve(args.path))
    checkTarget(target, directory!)
    const { repository } = await node()
    const backup = await (await import('@hashloom/store-disk')).openDiskRepository(target)
    const copied = await copy(repository, backup, terminal, signal).finally(() => backup.close())
    const { replaceFile } = await import('../config/file.ts')
    await replaceFile(join(target, 'config'), `${JSON.stringify(withoutStore(config.read()), null, 2)}\n`)
    for (const name of SETTINGS.filter((name) => existsSync(join(directory!, name)))) {
      await cp(join(directory!, name), join(target, name), { recursive: true, dereference: true })
    }
    await report(copied, terminal)
    checkWhole(copied, terminal)
  },
})

export const moveCommand: Command = command({
  summary: 'Move the repository from this disk into PostgreSQL and S3',
  description: `Set Datastore.Postgres, Datastore.S3 and HASHLOOM_PASSPHRASE first, and stop the daemon. The database must be new.
The private keys are encrypted under the passphrase, here too. After an interruption, run it again.
The files on the disk stay, and are no longer used.`,
  cliOnly: true,
  run() {},
  async cli({ config, directory, terminal, signal }) {
    const { connect, MOVED } = await import('../setup/postgres.ts')
    if (!existsSync(join(directory!, 'format')))
      throw new HashloomError('ERR_NOT_FOUND', `there is no repository at ${directory}`)
    const shared = await connect(config)
    try {
      const local = await (await import('@hashloom/store-disk')).openDiskRepository(directory!)
      try {
        // This fails while another process has the repository open, whose later writes would be left behind.
        await local.compact!({ signal })
        await (await import('@hashloom/keys/vault')).openVault(local.datastore, {
          passphrase: process.env.HASHLOOM_PASSPHRASE,
        })
        const copied = await copy(local, shared, terminal, signal)
        checkWhole(copied, terminal)
        await local.compact!({ signal })
        checkWhole(await copy(local, shared, terminal, signal), terminal)
        await writeFile(join(directory!, MOVED), '', { flush: true })
        await report(copied, terminal)
      } finally {
        await local.close()
      }
    } finally {
      await shared.close()
    }
  },
})
