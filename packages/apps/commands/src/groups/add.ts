import { HashloomError } from '@hashloom/interface'
import type { CommandContext } from '../context.ts'
import { command, type Group } from '../definition.ts'
import { escapeName } from '../text.ts'
import { ADD_OPTIONS, type AddFlags } from './add-options.ts'
import { type AddEvent, runAdd } from './add-run.ts'

export const commands: Group = {
  add: command({
    summary: 'Add files and folders, and print their CIDs',
    description: `The CIDs are those that "ipfs add" prints with the same flags and Import settings. Each root is pinned.

  hashloom add photo.jpg
  hashloom add -r --ignore='*.log' site
  tar c site | hashloom add -Q --cid-version=1
  hashloom add -rQ --car=site.car site
  hashloom add --encrypt-to=age1… taxes.pdf

With --encrypt-to, the names in a folder and the targets of its symlinks stay readable.

Names that start with a dot are left out of folders, unless --hidden is given. As in Kubo, an ignore rule is tried on each name alone, so write "build" and not "build/".`,
    files: {
      name: 'path',
      help: 'Files, folders or URLs; standard input if there is none',
      variadic: true,
      recursive: true,
    },
    options: ADD_OPTIONS,
    run(request): AsyncIterable<AddEvent> {
      if (request.options.car !== undefined) {
        throw new HashloomError('ERR_INVALID', 'option "car" works only on the command line, and with no --api')
      }
      return runAdd(request, request.options)
    },
    text({ Name, Hash }, { options }) {
      if (Hash === undefined) return ''
      return options.quiet || options.quieter ? `${Hash}\n` : `added ${Hash} ${escapeName(Name)}\n`
    },
    async cli(request) {
      const { options, terminal, paths, run, show } = request
      const progress =
        terminal.interactive && (options.progress ?? !(options.quiet || options.quieter || options.silent))
      const bar = progress ? terminal.progress({ total: await totalSize(paths, options) }) : undefined
      const read = { name: '', bytes: 0, before: 0 }
      let last: AddEvent | undefined
      const changes = { progress, silent: options.silent || (options.quieter && !request.remote) }
      const events = options.car === undefined ? run(changes) : toCar(request, { ...options, ...changes })
      for await (const event of events) {
        if (!('Hash' in event)) {
          if (event.Name !== read.name) Object.assign(read, { name: event.Name, before: read.before + read.bytes })
          read.bytes = event.Bytes ?? 0
          bar?.update(read.before + read.bytes)
        } else if (options.quieter) last = event
        else await show(event)
      }
      bar?.end()
      if (last !== undefined && !options.silent) await show(last)
    },
  }),
}

async function* toCar(context: CommandContext, flags: AddFlags): AsyncGenerator<AddEvent> {
  if (flags['only-hash']) throw new HashloomError('ERR_INVALID', 'only-hash and car options are not compatible')
  if (flags.car === '' || flags.car === '-') throw new HashloomError('ERR_INVALID', 'option "car" takes a file name')
  const { createCarFile } = await import('@hashloom/car/node')
  const car = await createCarFile(flags.car!)
  try {
    await car.finish(yield* runAdd(context, flags, car))
  } finally {
    await car.discard()
  }
}

/** For the progress bar. Undefined where it is not known, or not within half a second. */
async function totalSize(paths: readonly string[], flags: AddFlags): Promise<number | undefined> {
  const { folderEntries } = await import('@hashloom/importer/node')
  const options = { hidden: flags.hidden, ignore: flags.ignore, dereferenceSymlinks: flags['dereference-symlinks'] }
  const until = performance.now() + 500
  let total = 0
  try {
    for (const path of flags['ignore-rules-path'] ? [] : paths) {
      for (const { content } of folderEntries(path, options)) {
        if (performance.now() > until) return undefined
        total += content?.size ?? 0
      }
    }
  } catch {
    // A URL, standard input, or a fault that the import itself will name.
    return undefined
  }
  return total || undefined
}
